import { graphql, type ResultOf } from '../../api/graphql.ts';

export const Feeds = graphql(`
  query Feeds {
    productFeeds {
      id name version site everyHours
      job { status error }
      missing { count needsConfirming }
      lastReading {
        at changed unchanged refusedCount markedOutOfStock notes refused { line sku reason }
      }
    }
  }
`);

export type Feed = ResultOf<typeof Feeds>['productFeeds'][number];
