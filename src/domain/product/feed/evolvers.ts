import { creates, deletes, type Evolvers, updates } from '../../catalog/evolvers.ts';
import type { ProductFeedEvent } from './feed.ts';

export const PRODUCT_FEED_EVOLVERS: Evolvers<ProductFeedEvent> = {
  ProductFeedCreated: creates('productFeeds', (data) => data),
  ProductFeedUpdated: updates('productFeeds'),
  ProductFeedDeleted: deletes('productFeeds'),
};
