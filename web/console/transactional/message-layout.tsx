import { Navigate, Outlet, useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { type Experience, ExperienceQuery } from '../experiences/experience.ts';
import { ExperienceStatus } from '../experiences/experience-status.tsx';
import { describe } from '../experiences/summary.ts';
import { TroubleAlert } from '../integrations/trouble.tsx';
import { LockedIfLive } from '../session/in-effect.tsx';
import { UnlessDeleted } from '../ui/deleted.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded, NotFound } from '../ui/states.tsx';
import { restoreMessage, TRANSACTIONAL_CRUMB } from './actions.ts';
import { MessageMenu } from './message-menu.tsx';

export default function MessageLayout() {
  const { id = '' } = useParams();
  return (
    <Loaded query={useData(ExperienceQuery, { id }, { live: true })}>
      {({ experience }) => {
        if (!experience) return <NotFound what="message" />;
        if (experience.origin !== 'CALL') return <Navigate to={`/experiences/${id}`} replace />;
        return <MessagePage key={id} path={`/transactional/${id}`} message={experience} />;
      }}
    </Loaded>
  );
}

function MessagePage({ message, path }: { message: Experience; path: string }) {
  const { id, name, trouble, deletedAt } = message;
  const isDeleted = deletedAt !== null;
  const tabs = [
    { label: 'Content', to: path },
    { label: 'Results', to: `${path}/results` },
    { label: 'Messages', to: `${path}/messages` },
  ];

  return (
    <Page
      title={name}
      crumbs={[TRANSACTIONAL_CRUMB]}
      badge={!isDeleted && <ExperienceStatus experience={message} />}
      description={`${describe(message)}, whenever ${message.isConfirmation ? 'a sign-up has to be confirmed' : 'a call asks for it'}`}
      actions={!isDeleted && <MessageMenu message={message} large />}
    >
      <UnlessDeleted
        what="message"
        note="Once it is restored, calls can send it again."
        isDeleted={isDeleted}
        restore={() => restoreMessage(id)}
      >
        <TroubleAlert trouble={trouble} />
        <LinkTabs label={name} tabs={tabs} />
        <LockedIfLive id={message.id}>
          <Outlet context={message} />
        </LockedIfLive>
      </UnlessDeleted>
    </Page>
  );
}
