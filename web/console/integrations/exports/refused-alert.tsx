import { Alert, Button, Group } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatPeople } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';

const RetryRefused = graphql(`mutation RetryRefused($id: ID!) { retryRefused(id: $id) { id } }`);

export function RefusedAlert({ exportId: id, count }: { exportId: string; count: number }) {
  const retry = useAction(() => mutate(RetryRefused, { id }), 'The refused are queued again.');
  if (count === 0) return null;

  return (
    <Alert
      color="yellow"
      icon={<CircleAlert size={18} />}
      title={`The service refused ${formatPeople(count)}`}
    >
      <Group justify="space-between">
        Its list is not up to date, and Baton does not try them again by itself.
        <Can>
          <Button variant="default" size="xs" loading={retry.isBusy} onClick={() => retry.run()}>
            Retry the refused
          </Button>
        </Can>
      </Group>
    </Alert>
  );
}
