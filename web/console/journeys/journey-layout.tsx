import { Outlet, useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { ApprovalNotice } from '../approvals/approval-notice.tsx';
import { TroubleAlert } from '../integrations/trouble.tsx';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { UnlessDeleted } from '../ui/deleted.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded, NotFound } from '../ui/states.tsx';
import { JourneyItems, PauseButton, restoreJourney } from './actions.tsx';
import { isRunning, JOURNEYS_CRUMB, type Journey, JourneyDetail } from './journey.ts';
import { JourneyStatus } from './journey-status.tsx';
import { PublishButton } from './publish.tsx';

const JourneyQuery = graphql(`query Journey($id: ID!) { journey(id: $id) { ...JourneyDetail } }`, [
  JourneyDetail,
]);

export default function JourneyLayout() {
  const { id = '' } = useParams();
  const query = useData(
    JourneyQuery,
    { id },
    { live: ({ journey }) => journey !== null && (isRunning(journey) || journey.counts.open > 0) },
  );

  return (
    <Loaded query={query}>
      {({ journey }) =>
        journey ? (
          <JourneyPage key={id} path={`/journeys/${id}`} journey={journey} />
        ) : (
          <NotFound what="journey" />
        )
      }
    </Loaded>
  );
}

function JourneyPage({ journey, path }: { journey: Journey; path: string }) {
  const { id, name, description, deletedAt } = journey;
  const isDeleted = deletedAt !== null;

  const actions = (
    <Can to="draft">
      {isRunning(journey) && (
        <Can>
          <PauseButton journey={journey} />
        </Can>
      )}
      <PublishButton journey={journey} />
      <ActionsMenu of={name} large>
        <JourneyItems journey={journey} />
      </ActionsMenu>
    </Can>
  );
  const ofRuns = [
    { label: 'People', to: `${path}/people` },
    { label: 'Results', to: `${path}/results` },
    { label: 'Messages', to: `${path}/messages` },
  ];
  const tabs = [
    { label: 'Canvas', to: path },
    ...(journey.status === 'DRAFT' ? [] : ofRuns),
    { label: 'Rehearsal', to: `${path}/rehearsal` },
    { label: 'History', to: `${path}/history` },
  ];
  return (
    <Page
      title={name}
      crumbs={[JOURNEYS_CRUMB]}
      badge={!isDeleted && <JourneyStatus journey={journey} />}
      description={description}
      actions={!isDeleted && actions}
    >
      <UnlessDeleted
        what="journey"
        note="Restoring brings it back with its results, and sends nothing."
        isDeleted={isDeleted}
        restore={() => restoreJourney(id)}
      >
        <ApprovalNotice
          subject={id}
          isDraft={!isRunning(journey) || journey.hasUnpublishedChanges}
        />
        <TroubleAlert trouble={journey.trouble} pausedTitle="Its messages are held up" />
        <LinkTabs label={name} tabs={tabs} />
        <Outlet context={journey} />
      </UnlessDeleted>
    </Page>
  );
}
