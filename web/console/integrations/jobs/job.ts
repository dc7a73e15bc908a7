import { graphql, type ResultOf } from '../../api/graphql.ts';
import { withLocalTimes } from '../../format/dates.ts';
import { TroubleState } from '../trouble.tsx';

export const JobState = graphql(
  `
  fragment JobState on Job {
    id kind title status backlog refused waitingFor error failures nextRunAt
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

/** What it does, where its title leaves that open. */
export const PURPOSES: Readonly<Record<string, string>> = {
  broadcast: "It queues a broadcast's messages at each of its times, and picks its test's winner.",
  send: 'It sends the messages of every campaign and broadcast that uses this connection.',
  source: "It runs a database source's query, and imports what has changed.",
  warehouse: 'It writes events, messages and profiles to Parquet files.',
  transactional:
    'It sends what calls to the API ask for through this connection, ahead of marketing.',
};

/** What is wrong with it, for a list. */
export function problemOf(job: Job): string | undefined {
  const problem = job.waitingFor ?? job.error ?? connectionTroubleOf(job)?.reason;
  return problem && withLocalTimes(problem);
}
