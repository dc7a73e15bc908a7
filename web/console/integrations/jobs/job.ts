import { graphql, type ResultOf } from '../../api/graphql.ts';

export const JobState = graphql(`
  fragment JobState on Job {
    id title status backlog waitingFor error failures nextRunAt
    lastRun { startedAt done failed total }
  }
`);

export type Job = ResultOf<typeof JobState>;
