import { Outlet, useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { ApprovalNotice } from '../approvals/approval-notice.tsx';
import { SelfPauseAlert } from '../deliverability/self-pause.tsx';
import { TroubleAlert } from '../integrations/trouble.tsx';
import { LockedIfLive } from '../session/in-effect.tsx';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { UnlessDeleted } from '../ui/deleted.tsx';
import { LinkTabs } from '../ui/link-tabs.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded, NotFound } from '../ui/states.tsx';
import { BroadcastItems, PauseButton, restoreBroadcast } from './actions.tsx';
import {
  BROADCASTS_CRUMB,
  type Broadcast,
  BroadcastDetail,
  isHindered,
  isStoppable,
  isUnderWay,
} from './broadcast.ts';
import { BroadcastStatus } from './broadcast-status.tsx';
import { StartButton } from './review/start-button.tsx';
import { audienceInWords } from './words.ts';

const BroadcastQuery = graphql(
  `query Broadcast($id: ID!) { broadcast(id: $id) { ...BroadcastDetail } }`,
  [BroadcastDetail],
);

export default function BroadcastLayout() {
  const { id = '' } = useParams();
  const query = useData(
    BroadcastQuery,
    { id },
    { live: ({ broadcast }) => broadcast !== null && isUnderWay(broadcast) },
  );

  return (
    <Loaded query={query}>
      {({ broadcast }) =>
        broadcast ? (
          <BroadcastPage key={id} path={`/broadcasts/${id}`} broadcast={broadcast} />
        ) : (
          <NotFound what="broadcast" />
        )
      }
    </Loaded>
  );
}

function BroadcastPage({ broadcast, path }: { broadcast: Broadcast; path: string }) {
  const { id, name, status, deletedAt } = broadcast;
  const isDeleted = deletedAt !== null;

  const actions = (
    <Can to="draft">
      {status === 'DRAFT' || status === 'PAUSED' ? (
        <Can to={status === 'DRAFT' ? 'draft' : 'edit'}>
          <StartButton broadcast={broadcast} />
        </Can>
      ) : (
        isStoppable(broadcast) && (
          <Can>
            <PauseButton broadcast={broadcast} />
          </Can>
        )
      )}
      <ActionsMenu of={name} large>
        <BroadcastItems broadcast={broadcast} />
      </ActionsMenu>
    </Can>
  );
  const tabs = [
    { label: 'Progress', to: path },
    { label: 'Results', to: `${path}/results` },
    { label: 'Messages', to: `${path}/messages` },
    { label: 'Content', to: `${path}/edit` },
  ];
  return (
    <Page
      title={name}
      crumbs={[BROADCASTS_CRUMB]}
      badge={!isDeleted && <BroadcastStatus broadcast={broadcast} />}
      description={`To ${audienceInWords(broadcast)}`}
      actions={!isDeleted && actions}
    >
      <UnlessDeleted
        what="broadcast"
        note="Restoring brings it back with its results, and sends nothing."
        isDeleted={isDeleted}
        restore={() => restoreBroadcast(id)}
      >
        <ApprovalNotice subject={id} isDraft={status === 'DRAFT'} />
        <SelfPauseAlert broadcast={broadcast} />
        <TroubleAlert
          trouble={broadcast.trouble}
          pausedTitle={isHindered(broadcast) ? 'It is held up' : 'It could not leave right now'}
        />
        {status !== 'DRAFT' && <LinkTabs label={name} tabs={tabs} />}
        <LockedIfLive id={id}>
          <Outlet context={broadcast} />
        </LockedIfLive>
      </UnlessDeleted>
    </Page>
  );
}
