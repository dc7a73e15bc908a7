import { graphql, type ResultOf } from '../api/graphql.ts';

export const DeliverabilityQuery = graphql(`
  query Deliverability($days: Int!, $connection: ID) {
    deliverability(days: $days, connection: $connection) {
      total { sent bounces complaints unsubscribes bounceRate complaintRate unsubscribeRate }
      days { start sent bounceRate complaintRate unsubscribeRate }
      domains { domain sent bounces complaints unsubscribes bounceRate complaintRate unsubscribeRate }
    }
  }
`);

export type Report = ResultOf<typeof DeliverabilityQuery>['deliverability'];
