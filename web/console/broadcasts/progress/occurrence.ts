import { graphql, type ResultOf } from '../../api/graphql.ts';

export const OccurrenceState = graphql(`
  fragment OccurrenceState on Occurrence {
    scheduledAt startedAt endedAt reason inAudience noAddress leftOut testEndsAt
    progress { sent inLine held awaitingWinner unconfirmed failed skipped }
    test { by }
    winner { id }
    scores { experience { id } sent successes }
  }
`);

export type Occurrence = ResultOf<typeof OccurrenceState>;
