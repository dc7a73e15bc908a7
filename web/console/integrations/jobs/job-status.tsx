import { Alert, Badge, Progress, Stack, Text } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { withLocalTimes } from '../../format/dates.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Time } from '../../ui/time.tsx';
import { TroubleAlert } from '../trouble.tsx';
import { connectionTroubleOf, type Job } from './job.ts';

const STATUSES = {
  IDLE: { label: 'Up to date', color: 'green' },
  WAITING: { label: 'Waiting', color: 'gray' },
  RUNNING: { label: 'Running', color: 'brand' },
  FAILING: { label: 'Failing', color: 'red' },
  CANCELLED: { label: 'Stopped', color: 'yellow' },
};

function badgeOf(job: Job) {
  if (connectionTroubleOf(job)) return { label: 'Connection failing', color: 'red' };
  if (job.status === 'IDLE' && job.refused > 0) {
    return { label: `${formatNumber(job.refused)} refused`, color: 'yellow' };
  }
  return STATUSES[job.status];
}

export function JobStatus({ job }: { job: Job }) {
  const { status, lastRun } = job;
  const { label, color } = badgeOf(job);
  const handled = (lastRun?.done ?? 0) + (lastRun?.failed ?? 0);

  return (
    <Stack gap={4} align="flex-start">
      <Badge color={color}>{label}</Badge>
      {status === 'RUNNING' && lastRun?.total ? (
        <>
          <Progress
            aria-label="Progress"
            size="sm"
            w={140}
            value={(100 * handled) / lastRun.total}
          />
          <Text size="xs" c="dimmed">
            {formatNumber(handled)} of {formatNumber(lastRun.total)}
          </Text>
        </>
      ) : null}
    </Stack>
  );
}

export function JobProblem({ job }: { job: Job }) {
  const { status, error, nextRunAt, waitingFor } = job;
  if (waitingFor) {
    return (
      <Alert color="yellow" icon={<CircleAlert size={18} />} title="It is held back">
        {withLocalTimes(waitingFor)}
      </Alert>
    );
  }
  if (status !== 'FAILING') return <TroubleAlert trouble={connectionTroubleOf(job)} />;
  return (
    <Alert color="red" icon={<CircleAlert size={18} />} title="The last try failed">
      {error} Baton tries again by itself
      {nextRunAt && Date.parse(nextRunAt) > Date.now() + 60_000 ? (
        <>
          {' '}
          <Time value={nextRunAt} />
        </>
      ) : (
        ' shortly'
      )}
      .
    </Alert>
  );
}
