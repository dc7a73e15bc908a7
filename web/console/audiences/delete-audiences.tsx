import { Alert, Button, Card, Group, Modal, Stack } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { useState } from 'react';
import { mutate } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { Refusal } from '../api/refusal.ts';
import { request } from '../api/request.ts';
import { countOf } from '../format/numbers.ts';
import { useReturnFocus } from '../forms/editor-modal.tsx';
import { attempt, notify, useAction } from '../ui/action.ts';
import { DataTable, NameCell } from '../ui/data-table.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { LossList } from '../ui/loss-list.tsx';
import type { Named } from './audience.ts';

const PreviewDeletion = graphql(`
  query PreviewAudienceDeletion($ids: [ID!]!) {
    DELETE: previewAudienceDeletion(ids: $ids, dependents: DELETE) { kind id name effect }
    SKIP: previewAudienceDeletion(ids: $ids, dependents: SKIP) { kind id name effect }
  }
`);

const DeleteAudiences = graphql(`
  mutation DeleteAudiences($ids: [ID!]!, $policy: DependentsPolicy!, $expected: [ExpectedLoss!]!) {
    deleteAudiences(ids: $ids, dependents: $policy, expected: $expected)
  }
`);

/** What would go, under each policy. */
type Preview = ResultOf<typeof PreviewDeletion>;
type Loss = Preview['DELETE'][number];

const NOTE =
  'The people stay in Baton. A deleted audience, broadcast, campaign, journey or experience can be restored from under its list.';

/** Asks first, with everything that would go. */
export function useDeleteAudiences(onDeleted: () => void) {
  const openDialog = useDialog();

  return (audiences: readonly Named[]) =>
    attempt(async () => {
      const ids = audiences.map(({ id }) => id);
      const preview = await request(PreviewDeletion, { ids });
      openDialog((close) => (
        <DeletionDialog ids={ids} firstPreview={preview} onDeleted={onDeleted} onClose={close} />
      ));
    });
}

interface DeletionDialogProps {
  ids: string[];
  firstPreview: Preview;
  onDeleted(): void;
  onClose(): void;
}

function DeletionDialog({ ids, firstPreview, onDeleted, onClose }: DeletionDialogProps) {
  // Not a live query: the list must not grow between being read and being agreed to.
  const [preview, setPreview] = useState(firstPreview);
  const [conflict, setConflict] = useState<string>();
  useReturnFocus();

  const { run, isBusy } = useAction(async (policy: keyof Preview) => {
    const expected = preview[policy].map(({ id, effect }) => ({ id, effect }));
    try {
      const { deleteAudiences: deleted } = await mutate(DeleteAudiences, { ids, policy, expected });
      const keptCount = ids.filter((id) => !deleted.includes(id)).length;
      const kept = keptCount > 0 ? `, and ${keptCount} in use kept` : '';
      notify(`${countOf(deleted.length, 'audience')} deleted${kept}`);
      onClose();
      if (deleted.length > 0) onDeleted();
    } catch (error) {
      if (!(error instanceof Refusal) || error.facts.field !== 'expected') throw error;
      setPreview(await request(PreviewDeletion, { ids }));
      setConflict(error.message);
    }
  });

  const chosen = preview.DELETE.filter(({ id }) => ids.includes(id));
  const others = preview.DELETE.filter(({ id }) => !ids.includes(id));
  const losesExport = others.some(({ kind }) => kind === 'export');
  const isOne = ids.length === 1;
  const isUnused = ({ id }: Loss) => preview.SKIP.some((each) => each.id === id);
  const subject = isOne ? `“${chosen[0]?.name}”` : countOf(ids.length, 'audience');

  return (
    <Modal opened centered size="lg" title={`Delete ${subject}?`} onClose={onClose}>
      <Stack>
        {!isOne && (
          <Card padding={0}>
            <DataTable
              label="Chosen"
              rows={chosen}
              rowKey={({ id }) => id}
              columns={[
                {
                  title: 'Audience',
                  cell: (loss) => (
                    <NameCell name={loss.name} detail={!isUnused(loss) && 'In use'} />
                  ),
                },
              ]}
            />
          </Card>
        )}
        <LossList
          losses={others}
          note={losesExport ? `${NOTE} An export has to be set up again.` : NOTE}
        />
        {conflict && (
          <Alert color="yellow" icon={<CircleAlert size={18} />} title="The list has changed">
            {conflict}
          </Alert>
        )}
        <Group justify="flex-end" gap="xs">
          <Button variant="default" data-autofocus onClick={onClose}>
            Cancel
          </Button>
          {others.length > 0 && preview.SKIP.length > 0 && (
            <Button variant="default" disabled={isBusy} onClick={() => run('SKIP')}>
              Skip those in use
            </Button>
          )}
          <Button color="red" disabled={isBusy} onClick={() => run('DELETE')}>
            {others.length > 0 ? 'Delete these too' : 'Delete'}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
