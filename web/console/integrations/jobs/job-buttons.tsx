import { Button, type ButtonProps } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Job, PURPOSES } from './job.ts';

const RetryJob = graphql(`
  mutation RetryJob($id: ID!) { retryJob(id: $id) { id } }
`);

const CancelJob = graphql(`
  mutation CancelJob($id: ID!) { cancelJob(id: $id) { id } }
`);

/** Whichever of trying again and stopping applies. */
export function JobButtons({
  job: { id, kind, title, status },
  size,
}: {
  job: Job;
  size?: ButtonProps['size'];
}) {
  const retry = useAction(() => mutate(RetryJob, { id }), 'Trying again.');
  const stop = () =>
    confirmThen(
      {
        title: `Stop “${title}”?`,
        message: `${PURPOSES[kind] ?? ''} Its work piles up until someone starts it again.`.trim(),
        action: 'Stop',
      },
      () => mutate(CancelJob, { id }),
    );

  return (
    <Can>
      {(status === 'FAILING' || status === 'CANCELLED') && (
        <Button variant="default" size={size} loading={retry.isBusy} onClick={() => retry.run()}>
          {status === 'FAILING' ? 'Retry now' : 'Start again'}
        </Button>
      )}
      {status !== 'IDLE' && status !== 'CANCELLED' && (
        <Button variant="default" size={size} onClick={stop}>
          Stop
        </Button>
      )}
    </Can>
  );
}
