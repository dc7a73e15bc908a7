import { allLive, get } from '../../domain/catalog/lookup.ts';
import { productFeedStream } from '../../domain/log/streams.ts';
import type { ProductFeed } from '../../domain/product/feed/feed.ts';
import {
  isTooMuchMissing,
  type Listing,
  listingChanges,
} from '../../domain/product/feed/reading.ts';
import type { ProductFile, ProductRow } from '../../files/products/read-products.ts';
import { type Caller, SYSTEM } from '../access/permissions.ts';
import { type JobRun, jobId } from '../jobs/job-kind.ts';
import type { Reads, Uses } from '../services.ts';
import { download } from './download.ts';
import { readProductFile, saveRows } from './product-files.ts';
import { partsOf, saveProducts, type WriteDeps } from './products.ts';

export type FeedDeps = WriteDeps & Uses<'network' | 'vault'> & Reads<'productFeeds'>;

export const FEED_JOB = { name: 'feed' };

export function jobIdOfFeed({ id }: ProductFeed): string {
  return jobId(FEED_JOB, id);
}

/** Fetches the feed, and brings the catalogue in line with it. */
export async function readFeed(app: FeedDeps, feed: ProductFeed, run: JobRun): Promise<void> {
  const url = new URL(app.vault.open(feed.credentials));
  const file = await readProductFile(app, download(app.network, url, run.signal));
  const before = app.models.productFeeds.listings(feed.id);
  // A refused product has not left the feed.
  const present = new Set(
    file.rows.flatMap((row) =>
      row.sku !== undefined && ('change' in row || before.has(row.sku)) ? row.sku : [],
    ),
  );
  const changes = listingChanges(before, present);

  const isShort = [...before].some(([sku, listing]) => listing !== 'GONE' && !present.has(sku));
  const rows = rowsToSave(file, before, isShort);
  await run.report({ total: rows.length });
  const saved = await saveRows(app, SYSTEM, rows, async (count) => {
    await run.check();
    await run.report({ done: count });
  });

  await run.check();
  await relist(app, SYSTEM, feed, 'LISTED', changes.LISTED);
  await relist(app, SYSTEM, feed, 'MISSING', changes.MISSING);
  const markedOutOfStock = await markGone(app, SYSTEM, feed, changes.GONE);

  const { notes, nextSaleAt } = file;
  const data = { ...saved, notes, nextSaleAt, markedOutOfStock, version: feed.version };
  const fact = { type: 'FeedRead', subject: feed.id, data } as const;
  await app.journal.append(productFeedStream(feed.id), 'any', [fact], SYSTEM.name);
}

function rowsToSave(
  { rows, endsMidLine }: ProductFile,
  before: ReadonlyMap<string, Listing>,
  isShort: boolean,
): ProductRow[] {
  return rows.map((row, index) => {
    const { line, sku } = row;
    // Its price may have lost its last digits.
    if (endsMidLine && isShort && index === rows.length - 1) {
      return { line, sku, problem: 'The feed seems to be cut off in this line.' };
    }
    // One that comes back is no longer out of stock for having left.
    const isBack = 'change' in row && before.get(row.change.sku) === 'GONE';
    return isBack ? { line, sku, change: { inStock: null, ...row.change } } : row;
  });
}

async function relist(
  app: FeedDeps,
  caller: Caller,
  { id }: ProductFeed,
  listing: Listing,
  all: readonly string[],
) {
  for (const [, skus] of partsOf(all)) {
    const fact = { type: 'FeedListingsChanged', subject: id, data: { listing, skus } } as const;
    await app.journal.append(productFeedStream(id), 'any', [fact], caller.name);
  }
}

/** A product that another feed still lists is left to that one. Answers how many it marked. */
async function markGone(app: FeedDeps, caller: Caller, feed: ProductFeed, skus: readonly string[]) {
  const { products, productFeeds } = app.models;
  const others = allLive(app.catalog, 'productFeeds').filter(({ id }) => id !== feed.id);
  const soldOut = skus
    .filter((sku) => products.get(sku))
    .filter((sku) => others.every(({ id }) => productFeeds.listingOf(id, sku) !== 'LISTED'))
    .map((sku) => ({ sku, inStock: false }));

  const { accepted } = await saveProducts(app, caller, soldOut);
  await relist(app, caller, feed, 'GONE', skus);
  return accepted;
}

/** For when a feed really has lost more products than a reading marks by itself. */
export async function markMissingOutOfStock(
  app: FeedDeps,
  caller: Caller,
  id: string,
): Promise<number> {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();
  const feed = get(app.catalog, 'productFeeds', id, 'feed');
  const listings = [...app.models.productFeeds.listings(feed.id)];
  const missing = listings.flatMap(([sku, listing]) => (listing === 'MISSING' ? sku : []));
  return markGone(app, caller, feed, missing);
}

export function missingFrom({ models }: Reads<'productFeeds'>, { id }: ProductFeed) {
  const count = models.productFeeds.count(id, 'MISSING');
  const needsConfirming = isTooMuchMissing(count, models.productFeeds.count(id, 'LISTED'));
  return { count, needsConfirming };
}
