import { Alert, Button, Group, Stack, Text, Textarea } from '@mantine/core';
import { Hourglass, Undo2 } from 'lucide-react';
import { mutate } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatDateTime } from '../format/dates.ts';
import { EditorModal } from '../forms/editor-modal.tsx';
import { needed } from '../forms/fields.ts';
import { useEditor } from '../forms/use-editor.ts';
import { useCan } from '../session/roles.tsx';
import { attempt } from '../ui/action.ts';
import { useDialog } from '../ui/dialogs.tsx';
import type { Approval } from './approval.ts';
import { changesInWords, useLatestApproval } from './use-release.tsx';

const Decline = graphql(`
  mutation DeclineApproval($id: ID!, $note: String!) { declineApproval(id: $id, note: $note) { id } }
`);
const Withdraw = graphql(
  `mutation WithdrawApproval($id: ID!) { withdrawApproval(id: $id) { id } }`,
);

const Quote = ({ text }: { text: string | null }) =>
  text && <Text style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>“{text}”</Text>;

function DeclineDialog({ approval, onClose }: { approval: Approval; onClose(): void }) {
  const editor = useEditor({
    values: { note: '' },
    validate: { note: needed('Say what has to change.') },
    save: ({ note }) => mutate(Decline, { id: approval.id, note }),
    onSaved: onClose,
    done: 'Declined',
  });

  return (
    <EditorModal
      editor={editor}
      title={`Decline “${approval.name}”`}
      submitLabel="Decline"
      needs="edit"
      size="md"
      onClose={onClose}
    >
      <Textarea
        label={`Note for ${approval.createdBy}`}
        autosize
        minRows={3}
        data-autofocus
        {...editor.form.getInputProps('note')}
      />
    </EditorModal>
  );
}

/** On the page of a draft: who waits for an editor, or why one declined. */
export function ApprovalNotice({ subject, isDraft }: { subject: string; isDraft: boolean }) {
  const approval = useLatestApproval(subject);
  const mayAnswer = useCan('edit');
  const openDialog = useDialog();

  if (approval?.status === 'DECLINED' && isDraft) {
    return (
      <Alert
        color="orange"
        role="note"
        icon={<Undo2 size={18} />}
        title={`${approval.updatedBy} declined it on ${formatDateTime(approval.updatedAt)}`}
      >
        <Quote text={approval.answer} />
      </Alert>
    );
  }
  if (approval?.status !== 'WAITING') return null;

  const { id, createdBy, createdAt, note, changed, isMine } = approval;
  return (
    <Alert
      color="blue"
      role="note"
      icon={<Hourglass size={18} />}
      title={`${createdBy} asked for approval on ${formatDateTime(createdAt)}`}
    >
      <Stack gap="xs">
        <Quote text={note} />
        {changed.length > 0 && (
          <Text>Since then there have been changes to {changesInWords(approval)}.</Text>
        )}
        <Group gap="xs">
          {mayAnswer && (
            <Button
              variant="default"
              size="xs"
              onClick={() =>
                openDialog((close) => <DeclineDialog approval={approval} onClose={close} />)
              }
            >
              Decline
            </Button>
          )}
          {isMine && (
            <Button
              variant="default"
              size="xs"
              onClick={() => attempt(() => mutate(Withdraw, { id }), 'Withdrawn')}
            >
              Withdraw
            </Button>
          )}
        </Group>
      </Stack>
    </Alert>
  );
}
