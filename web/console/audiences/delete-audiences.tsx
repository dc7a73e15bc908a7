import { Button, Card, Group, Modal, Stack, Text } from '@mantine/core';
import { mutate } from '../api/data.ts';
import { graphql, type Schema } from '../api/graphql.ts';
import { Refusal } from '../api/refusal.ts';
import { countOf } from '../format/numbers.ts';
import { notify, useAction } from '../ui/action.ts';
import { confirmThen } from '../ui/confirm.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import type { Named } from './audience.ts';
import { type Dependent, Dependents } from './dependents.tsx';

const DeleteAudiences = graphql(`
  mutation DeleteAudiences($ids: [ID!]!, $dependents: DependentsPolicy!) {
    deleteAudiences(ids: $ids, dependents: $dependents)
  }
`);

type Policy = Schema<'DependentsPolicy'>;

function subjectOf([first, ...others]: readonly Named[]): string {
  return others.length > 0 ? countOf(others.length + 1, 'audience') : `“${first?.name}”`;
}

/** Asks first, and asks again if something still uses one of them. */
export function useDeleteAudiences(onDeleted: () => void) {
  const openDialog = useDialog();

  return (audiences: readonly Named[]) => {
    async function remove(dependents: Policy) {
      const ids = audiences.map(({ id }) => id);
      const { deleteAudiences: deleted } = await mutate(DeleteAudiences, { ids, dependents });
      const keptCount = ids.filter((id) => !deleted.includes(id)).length;
      const kept = keptCount > 0 ? `, and ${keptCount} kept because of what uses it` : '';
      notify(`${countOf(deleted.length, 'audience')} deleted${kept}`);
      if (deleted.length > 0) onDeleted();
    }

    function askAboutDependents(error: unknown) {
      const dependents = error instanceof Refusal && error.facts.dependents;
      if (!dependents) throw error;
      openDialog((close) => (
        <InUse audiences={audiences} dependents={dependents} remove={remove} onClose={close} />
      ));
    }

    const question = {
      title: `Delete ${subjectOf(audiences)}?`,
      message: 'This cannot be undone. The people stay in Baton.',
      action: 'Delete',
    };
    return confirmThen(question, () => remove('REFUSE').catch(askAboutDependents));
  };
}

interface InUseProps {
  audiences: readonly Named[];
  dependents: readonly Dependent[];
  remove(policy: Policy): Promise<void>;
  onClose(): void;
}

function InUse({ audiences, dependents, remove, onClose }: InUseProps) {
  const isOne = audiences.length === 1;
  const { run, isBusy } = useAction((policy: Policy) => remove(policy).then(onClose));
  const title = isOne ? `${subjectOf(audiences)} is in use` : 'Some of these audiences are in use';

  return (
    <Modal opened centered size="lg" title={title} onClose={onClose}>
      <Stack>
        <Text>Nothing has been deleted yet. These would stop working:</Text>
        <Card padding={0}>
          <Dependents of={dependents} />
        </Card>
        <Text c="dimmed">
          Deleting them too also deletes whatever uses them in turn. A campaign can be restored
          afterwards, but an audience cannot.
        </Text>
        <Group justify="flex-end" gap="xs">
          <Button variant="default" data-autofocus onClick={onClose}>
            Cancel
          </Button>
          {!isOne && (
            <Button variant="default" disabled={isBusy} onClick={() => run('SKIP')}>
              Skip those in use
            </Button>
          )}
          <Button color="red" disabled={isBusy} onClick={() => run('DELETE')}>
            Delete these too
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
