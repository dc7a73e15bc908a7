import { Button } from '@mantine/core';
import { Navigate, Outlet, useMatch, useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { ApprovalNotice } from '../approvals/approval-notice.tsx';
import { BROADCASTS_CRUMB } from '../broadcasts/broadcast.ts';
import { Warnings } from '../campaigns/warnings.tsx';
import { TroubleAlert } from '../integrations/trouble.tsx';
import { LockedIfLive } from '../session/in-effect.tsx';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { UnlessDeleted } from '../ui/deleted.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, NotFound } from '../ui/states.tsx';
import { restoreExperience, unpublish } from './actions.ts';
import { crumbsAbove, type Experience, ExperienceQuery } from './experience.ts';
import { ExperienceItems } from './experience-items.tsx';
import { ExperienceStatus } from './experience-status.tsx';
import { PublishButton } from './publish/publish-button.tsx';
import { describe } from './summary.ts';

export default function ExperienceLayout() {
  const { id = '' } = useParams();
  return (
    <Loaded query={useData(ExperienceQuery, { id }, { live: true })}>
      {({ experience }) => {
        if (!experience) return <NotFound what="experience" />;
        if (experience.origin !== 'AUDIENCE') return <ToOwnPage experience={experience} />;
        return <ExperiencePage key={id} path={`/experiences/${id}`} experience={experience} />;
      }}
    </Loaded>
  );
}

/** So that whatever links to an experience need not know what sets it off. */
function ToOwnPage({ experience }: { experience: Experience }) {
  const { id, name, origin, broadcast, journey } = experience;
  const tab = useMatch('/experiences/:id/:tab')?.params.tab;
  const to = (path: string) => <Navigate to={tab ? `${path}/${tab}` : path} replace />;

  if (origin === 'CALL') return to(`/transactional/${id}`);
  if (journey) return to(`/journeys/${journey.id}`);
  if (broadcast) return to(`/broadcasts/${broadcast.id}`);
  return (
    <Page title={name} crumbs={[BROADCASTS_CRUMB]}>
      <Empty title="This variant was taken out of its broadcast" />
    </Page>
  );
}

function ExperiencePage({ experience, path }: { experience: Experience; path: string }) {
  const { id, name, stage, status, deletedAt } = experience;
  const isDeleted = deletedAt !== null;

  const actions = (
    <Can to="draft">
      {status === 'PUBLISHED' ? (
        <Can>
          <Button variant="default" onClick={() => unpublish(experience)}>
            Unpublish
          </Button>
        </Can>
      ) : (
        <PublishButton experience={experience} />
      )}
      <ActionsMenu of={name} large>
        <ExperienceItems experience={experience} />
      </ActionsMenu>
    </Can>
  );
  const tabs = [
    { label: 'Content and rules', to: path },
    { label: 'Results', to: `${path}/results` },
    ...(experience.vehicle.mode === 'send' ? [{ label: 'Messages', to: `${path}/messages` }] : []),
  ];
  return (
    <Page
      title={name}
      crumbs={crumbsAbove(stage)}
      badge={!isDeleted && <ExperienceStatus experience={experience} />}
      description={describe(experience) + (stage ? ` in the stage “${stage.name}”` : '')}
      actions={!isDeleted && actions}
    >
      <UnlessDeleted what="experience" isDeleted={isDeleted} restore={() => restoreExperience(id)}>
        <ApprovalNotice subject={id} isDraft={status !== 'PUBLISHED'} />
        <TroubleAlert trouble={experience.trouble} />
        {status === 'PUBLISHED' && <Warnings warnings={experience.warnings} />}
        <LinkTabs label={name} tabs={tabs} />
        <LockedIfLive id={id}>
          <Outlet context={experience} />
        </LockedIfLive>
      </UnlessDeleted>
    </Page>
  );
}
