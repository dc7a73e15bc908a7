import { graphql, type ResultOf } from '../../api/graphql.ts';
import { TroubleState } from '../trouble.tsx';

export const JobState = graphql(
  `
  fragment JobState on Job {
    id title status backlog refused waitingFor error failures nextRunAt
    lastRun { startedAt done failed total }
    connection { name trouble { ...TroubleState } }
  }
`,
  [TroubleState],
);

export type Job = ResultOf<typeof JobState>;

/** A failure of its connection that another job has met. Its own shows as its status. */
export function connectionTroubleOf({ status, connection }: Job) {
  return status === 'IDLE' || status === 'WAITING' ? (connection?.trouble ?? null) : null;
}

/** What to say under its name in a list. */
export function problemOf(job: Job): string | undefined {
  return job.waitingFor ?? job.error ?? connectionTroubleOf(job)?.reason;
}
