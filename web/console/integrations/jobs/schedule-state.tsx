import { Alert, Badge } from '@mantine/core';
import type { Schema } from '../../api/graphql.ts';

/** Something that a job does on a schedule. */
interface Scheduled {
  readonly paused: boolean;
  readonly job: { readonly status: Schema<'JobStatus'>; readonly error: string | null } | null;
}

const BADGES = {
  RUNNING: <Badge color="blue">Running</Badge>,
  FAILING: <Badge color="red">Failing</Badge>,
  CANCELLED: <Badge color="gray">Stopped</Badge>,
  IDLE: <Badge color="green">Scheduled</Badge>,
  WAITING: <Badge color="green">Scheduled</Badge>,
};

export function ScheduleBadge({ of: { paused, job } }: { of: Scheduled }) {
  return paused ? <Badge color="gray">Paused</Badge> : job && BADGES[job.status];
}

export function ScheduleFailure({ of: { paused, job } }: { of: Scheduled }) {
  if (paused || job?.status !== 'FAILING') return null;
  return (
    <Alert color="red" title="The last try failed, and it will be tried again">
      {job.error}
    </Alert>
  );
}
