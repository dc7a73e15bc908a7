import type { Entity, Fact, Fields } from '../../catalog/entity.ts';

/** A file of products that is fetched on a schedule. */
export interface ProductFeed extends Entity {
  /** Only this much of its URL is shown, since any other part may hold a secret. */
  readonly site: string;
  /** The whole URL, sealed with `BATON_SECRET`. */
  readonly credentials: string;
  readonly everyHours: number;
}

export type ProductFeedEvent =
  | Fact<'ProductFeedCreated', Fields<ProductFeed>>
  | Fact<'ProductFeedUpdated', Partial<Fields<ProductFeed>>>
  | Fact<'ProductFeedDeleted'>;
