// What comes of reading a file of products, and what becomes of those that leave a feed.
import { HOUR_MS, type Instant } from '../../common/time.ts';
import type { ProductFeed } from './feed.ts';

export interface RefusedProduct {
  readonly line: number;
  readonly sku?: string;
  readonly reason: string;
}

export interface ProductReport {
  readonly changed: number;
  readonly unchanged: number;
  readonly refusedCount: number;
  /** The first of them. */
  readonly refused: readonly RefusedProduct[];
  readonly notes: readonly string[];
}

/** `MISSING` was not in the last reading. `GONE` has been marked out of stock for that. */
export type Listing = 'LISTED' | 'MISSING' | 'GONE';

export interface FeedReading extends ProductReport {
  /** The feed's version that was read. */
  readonly version: number;
  readonly markedOutOfStock: number;
  readonly nextSaleAt?: Instant;
}

/** The subject of each is the feed. They are stored, so these shapes only grow. */
export interface FeedEventData {
  FeedListingsChanged: { readonly listing: Listing; readonly skus: readonly string[] };
  FeedRead: FeedReading;
}

const MISSING_SHARE_MAX = 0.2;

/** A feed that loses this much at once is more likely broken than the shop emptied. */
export function isTooMuchMissing(missing: number, listed: number): boolean {
  return missing > Math.max(1, MISSING_SHARE_MAX * (missing + listed));
}

/** The SKUs whose listing a reading changes. It takes two readings for a product to be gone. */
export function listingChanges(
  before: ReadonlyMap<string, Listing>,
  present: ReadonlySet<string>,
): Record<Listing, string[]> {
  const absent = (listing: Listing) =>
    [...before].flatMap(([sku, was]) => (was === listing && !present.has(sku) ? sku : []));
  const [newly, still] = [absent('LISTED'), absent('MISSING')];
  return {
    LISTED: [...present].filter((sku) => before.get(sku) !== 'LISTED'),
    MISSING: newly,
    GONE: isTooMuchMissing(newly.length + still.length, present.size) ? [] : still,
  };
}

/** A feed may have a sale end every minute, and is downloaded whole each time. */
const SALE_PAUSE_MS = HOUR_MS / 4;

/** An edit has it read at once, and so does the start or end of one of its sales. */
export function nextReadingAt(
  feed: ProductFeed,
  last?: FeedReading & { readonly at: Instant },
): Instant {
  if (!last || last.version < feed.version) return feed.updatedAt;
  const forSale = Math.max(last.nextSaleAt ?? Number.POSITIVE_INFINITY, last.at + SALE_PAUSE_MS);
  return Math.min(last.at + feed.everyHours * HOUR_MS, forSale);
}
