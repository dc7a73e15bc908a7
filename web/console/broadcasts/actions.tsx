import { Button, Menu } from '@mantine/core';
import { Ban, Copy, MailQuestionMark } from 'lucide-react';
import { useNavigate } from 'react-router';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { isAllSaved } from '../forms/unsaved.tsx';
import { Can } from '../session/roles.tsx';
import { attempt, useAction } from '../ui/action.ts';
import { DeleteItem } from '../ui/actions-menu.tsx';
import { confirmThen } from '../ui/confirm.tsx';
import { hasBegun, isSeries, isStoppable, type Summary } from './broadcast.ts';

export const StartBroadcast = graphql(`
  mutation StartBroadcast($id: ID!, $version: Int!) {
    startBroadcast(id: $id, expectedVersion: $version) { status nextAt schedule { localTime } }
  }
`);

const Pause = graphql(`mutation PauseBroadcast($id: ID!) { pauseBroadcast(id: $id) { id } }`);
const Cancel = graphql(`mutation CancelBroadcast($id: ID!) { cancelBroadcast(id: $id) { id } }`);
const Delete = graphql(`mutation DeleteBroadcast($id: ID!) { deleteBroadcast(id: $id) { id } }`);
const Restore = graphql(`mutation RestoreBroadcast($id: ID!) { restoreBroadcast(id: $id) { id } }`);

const Duplicate = graphql(`
  mutation DuplicateBroadcast($id: ID!) { draft: duplicateBroadcast(id: $id) { id } }
`);

const FollowUp = graphql(`
  mutation FollowUpBroadcast($id: ID!) { draft: followUpBroadcast(id: $id) { id } }
`);

export const BROADCAST_RESTORED = 'It sends nothing by itself.';

export async function restoreBroadcast(id: string): Promise<string> {
  await mutate(Restore, { id });
  return `Restored. ${BROADCAST_RESTORED}`;
}

export function PauseButton({ broadcast: { id } }: { broadcast: Summary }) {
  const { run, isBusy } = useAction(
    () => mutate(Pause, { id }),
    'Paused. Nothing more leaves until you resume it.',
  );
  return (
    <Button variant="default" loading={isBusy} onClick={() => run()}>
      Pause
    </Button>
  );
}

function whatCancellingDoes(broadcast: Summary): string {
  return [
    hasBegun(broadcast)
      ? 'Messages that have left cannot be called back. Those that are waiting will never be sent.'
      : 'Nobody has had it, and nobody will.',
    isSeries(broadcast) && 'The series ends.',
    'It cannot be resumed, only duplicated.',
  ]
    .filter(Boolean)
    .join(' ');
}

function cancel(broadcast: Summary) {
  const { id, name } = broadcast;
  const question = {
    title: `Cancel “${name}” for good?`,
    message: whatCancellingDoes(broadcast),
    action: 'Cancel the broadcast',
    cancel: 'Keep it',
  };
  return confirmThen(question, () => mutate(Cancel, { id }), 'Broadcast cancelled');
}

function remove(broadcast: Summary) {
  const { id, name } = broadcast;
  const message = isStoppable(broadcast)
    ? `This also cancels it. ${whatCancellingDoes(broadcast)} Restoring brings it back cancelled.`
    : 'You can restore it from under the list of broadcasts.';
  const question = { title: `Delete the broadcast “${name}”?`, message, action: 'Delete' };
  return confirmThen(question, () => mutate(Delete, { id }), 'Broadcast deleted');
}

/** The items of a broadcast's menu. */
export function BroadcastItems({ broadcast }: { broadcast: Summary }) {
  const navigate = useNavigate();

  const openDraft = (mutation: typeof Duplicate, done: string) =>
    isAllSaved('make a draft from it') &&
    attempt(async () => {
      const { draft } = await mutate(mutation, { id: broadcast.id });
      await navigate(`/broadcasts/${draft.id}/edit`);
    }, done);

  return (
    <>
      <Menu.Item
        leftSection={<Copy size={16} />}
        onClick={() => openDraft(Duplicate, 'This is the copy. It is a draft.')}
      >
        Duplicate
      </Menu.Item>
      {hasBegun(broadcast) && (
        <Menu.Item
          leftSection={<MailQuestionMark size={16} />}
          onClick={() => openDraft(FollowUp, 'This is a draft. A new subject may help it.')}
        >
          Send again to those who did not open
        </Menu.Item>
      )}
      {isStoppable(broadcast) && (
        <Can>
          <Menu.Item color="red" leftSection={<Ban size={16} />} onClick={() => cancel(broadcast)}>
            Cancel the broadcast
          </Menu.Item>
        </Can>
      )}
      <Can to={broadcast.status === 'DRAFT' ? 'draft' : 'edit'}>
        <DeleteItem onClick={() => remove(broadcast)} />
      </Can>
    </>
  );
}
