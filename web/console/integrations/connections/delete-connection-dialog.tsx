import { Button, Group, List, Modal, Stack, Text } from '@mantine/core';
import { mutate, useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { Dependents } from '../../audiences/dependents.tsx';
import { formatPeople } from '../../format/numbers.ts';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { useAction } from '../../ui/action.ts';
import { Loaded } from '../../ui/states.tsx';

const ConnectionUses = graphql(`
  query ConnectionUses($id: ID!) {
    connection(id: $id) { callbackUrl dependents { kind id name } }
    jobs(connection: $id, kind: "export") { id title backlog }
  }
`);

const DeleteConnection = graphql(`
  mutation DeleteConnection($id: ID!) { deleteConnection(id: $id) { id } }
`);

interface DeleteProps {
  id: string;
  name: string;
  onClose(): void;
}

export function DeleteConnectionDialog({ id, name, onClose }: DeleteProps) {
  useReturnFocus();
  const query = useData(ConnectionUses, { id });
  const remove = useAction(
    () => mutate(DeleteConnection, { id }).then(onClose),
    'Connection deleted',
  );
  const dependents = query.data?.connection?.dependents;
  const isInUse = dependents !== undefined && dependents.length > 0;

  return (
    <Modal
      opened
      centered
      title={isInUse ? `“${name}” is in use` : `Delete “${name}”?`}
      onClose={onClose}
    >
      <Stack>
        {isInUse ? (
          <>
            <Text>Delete these first, or give them another connection.</Text>
            <Dependents of={dependents} />
          </>
        ) : (
          <Loaded query={query}>{(uses) => <Losses uses={uses} />}</Loaded>
        )}
        <Group justify="flex-end">
          <Button variant="default" onClick={onClose} data-autofocus>
            Cancel
          </Button>
          {!isInUse && (
            <Button
              color="red"
              disabled={!dependents || query.isFetching}
              loading={remove.isBusy}
              onClick={() => remove.run()}
            >
              Delete
            </Button>
          )}
        </Group>
      </Stack>
    </Modal>
  );
}

function Losses({ uses: { connection, jobs } }: { uses: ResultOf<typeof ConnectionUses> }) {
  return (
    <>
      <Text>No export, experience or journey uses it. This goes, and cannot be brought back:</Text>
      <List size="sm" spacing="xs">
        <List.Item>Its settings. What Baton has sent stays in the other service.</List.Item>
        {connection?.callbackUrl && (
          <List.Item>The address to which the service reports opt-outs and bounces.</List.Item>
        )}
        {jobs.map(({ id, title, backlog }) => (
          <List.Item key={id}>
            The job “{title}”, which still has to take {formatPeople(backlog)} off a list after an
            erasure. That is then left to you.
          </List.Item>
        ))}
      </List>
    </>
  );
}
