import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { FeedReading, Listing } from '../../domain/product/feed/reading.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

function prepare({ sql }: ReadDatabase) {
  sql.exec(`CREATE TABLE IF NOT EXISTS feed_listings (
    feed TEXT, sku TEXT, listing TEXT, PRIMARY KEY (feed, sku)
  ) WITHOUT ROWID`);

  return {
    save: sql.prepare('REPLACE INTO feed_listings VALUES (?, ?, ?)'),
    all: sql
      .prepare<[string], [string, Listing]>('SELECT sku, listing FROM feed_listings WHERE feed = ?')
      .raw(),
    one: sql
      .prepare<[string, string], Listing>(
        'SELECT listing FROM feed_listings WHERE feed = ? AND sku = ?',
      )
      .pluck(),
    count: sql
      .prepare<[string, Listing], number>(
        'SELECT count(*) FROM feed_listings WHERE feed = ? AND listing = ?',
      )
      .pluck(),
  };
}

/** Each product feed's last reading, and the products that it has listed. */
export class FeedProjection implements Projection {
  private readonly statements: ReturnType<typeof prepare>;
  private readonly readings: Table<string, FeedReading & { readonly at: Instant }>;

  constructor(database: ReadDatabase) {
    this.statements = prepare(database);
    this.readings = new Table(database, { name: 'feed_readings', keyType: 'TEXT' });
  }

  apply(event: StoredEvent): void {
    const { subject: feedId, at } = event.metadata;
    if (isEvent(event, 'FeedRead')) this.readings.set(feedId, { ...event.data, at });
    else if (isEvent(event, 'FeedListingsChanged')) {
      for (const sku of event.data.skus) this.statements.save.run(feedId, sku, event.data.listing);
    }
  }

  lastReading(feedId: string) {
    return this.readings.get(feedId);
  }

  /** By SKU. */
  listings(feedId: string): Map<string, Listing> {
    return new Map(this.statements.all.all(feedId));
  }

  listingOf(feedId: string, sku: string): Listing | undefined {
    return this.statements.one.get(feedId, sku);
  }

  count(feedId: string, listing: Listing): number {
    return this.statements.count.get(feedId, listing) ?? 0;
  }
}
