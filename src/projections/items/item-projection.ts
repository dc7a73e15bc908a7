import type { Instant } from '../../domain/common/time.ts';
import { keysTouchedBy } from '../../domain/identity/erasure.ts';
import { isInGap, type SharedStream } from '../../domain/identity/shared-stream.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityStream } from '../../domain/log/streams.ts';
import {
  asInCatalogue,
  type Description,
  type Item,
  type ItemHistory,
  itemFrom,
  type Sighting,
  sightingsIn,
  trustedDescription,
  unseenItem,
  weekOf,
} from '../../domain/recommendation/item.ts';
import type { Shelf } from '../../domain/recommendation/recommend.ts';
import type { PastActivity } from '../../domain/undo/past.ts';
import type { EventStore, Position, StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProductProjection } from '../products/product-projection.ts';
import type { Undoer } from '../profiles/undoer.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';
import { SightingTable } from './sighting-table.ts';

const EVERY_TOPIC = '';
const PAGE_ITEMS = 24;
/** An item's further descriptions are counted as blank. Untrusted ones stop sooner. */
const DESCRIPTIONS_MAX = { trusted: 100, untrusted: 20 };

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS item_ranks (
      sku TEXT, topic TEXT, popularity REAL, PRIMARY KEY (sku, topic)
    ) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS item_ranks_by_topic ON item_ranks (topic, popularity DESC, sku)`);

  return {
    unrank: sql.prepare('DELETE FROM item_ranks WHERE sku = ?'),
    rank: sql.prepare('INSERT INTO item_ranks VALUES (?, ?, ?)'),
    best: sql
      .prepare<[string, number], string>(`SELECT sku FROM item_ranks WHERE topic = ?
        ORDER BY popularity DESC, sku LIMIT ${PAGE_ITEMS} OFFSET ?`)
      .pluck(),
  };
}

/** The items seen in events. It keeps each stream's share, so that an erasure takes that out. */
export class ItemProjection implements Projection, Shelf {
  private readonly statements: ReturnType<typeof prepare>;
  private readonly histories: Table<string, ItemHistory>;
  private readonly items: Table<string, Item>;
  private readonly unranked = new Set<string>();
  private readonly sightings: SightingTable;
  private spared: StoredEvent[] = [];

  constructor(
    database: ReadDatabase,
    private readonly store: Pick<EventStore, 'readStream'>,
    private readonly undoer: Pick<Undoer, 'steps' | 'covers'>,
    private readonly products: Pick<ProductProjection, 'get' | 'stockedSkus'>,
  ) {
    undoer.steps.add(({ rows }) => this.takeBack(rows));
    // Before the tables, which have to save what ranking changes.
    database.beforeCommit(() => this.rank());
    this.sightings = new SightingTable(database);
    this.statements = prepare(database);
    const options = { keyType: 'TEXT', cacheSize: 10_000 } as const;
    this.histories = new Table(database, { name: 'item_histories', ...options });
    this.items = new Table(database, { name: 'items', ...options });
  }

  /** A stream's share is not kept by span, so what is spared of a shared one is counted afresh. */
  prepare(event: StoredEvent): Promise<void> | undefined {
    return isEvent(event, 'ProfileErased') && event.data.shared
      ? this.fetchSpared(event.data.shared, event.position)
      : undefined;
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ActivityRecorded')) {
      for (const seen of sightingsIn(event.data)) {
        const sighting = this.admitted(seen, event.data.untrusted ? 'untrusted' : 'trusted');
        this.sightings.add(event.metadata.subject, sighting);
        this.count(sighting, 1);
      }
    } else if (isEvent(event, 'ProfileErased')) {
      const erased = keysTouchedBy(event.data).flatMap((key) => this.sightings.take(key));
      for (const sighting of erased) this.count(sighting, -1);
      for (const spared of this.spared.splice(0)) this.apply(spared);
    }
  }

  *byPopularity(topic = EVERY_TOPIC): Iterable<Item> {
    this.rank();
    for (let offset = 0; ; offset += PAGE_ITEMS) {
      const skus = this.statements.best.all(topic, offset);
      for (const sku of skus) {
        const item = this.item(sku);
        if (item) yield item;
      }
      if (skus.length < PAGE_ITEMS) return;
    }
  }

  item(sku: string): Item | undefined {
    this.rank();
    const product = this.products.get(sku);
    const item = this.items.get(sku) ?? (product && unseenItem(product));
    return item && asInCatalogue(item, product);
  }

  *stocked(): Iterable<Item> {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const skus = this.products.stockedSkus(after, PAGE_ITEMS);
      yield* skus.flatMap((sku) => this.item(sku) ?? []);
      after = skus[PAGE_ITEMS - 1];
    }
  }

  /** The keys of the streams that may have named one of these products since a time, in parts. */
  streamsThatSaw(skus: readonly string[], since: Instant): Iterable<string[]> {
    return this.sightings.keysOf(skus, weekOf(since));
  }

  trustedDescriptionOf(sku: string): Description | undefined {
    this.rank();
    return trustedDescription(this.products.get(sku), this.items.get(sku));
  }

  private async fetchSpared(shared: readonly SharedStream[], before: Position): Promise<void> {
    const reads = shared.map(async (stream) => {
      const events = await this.store.readStream(activityStream(stream.key));
      return events.filter(({ position }) => position < before && !isInGap(stream, position));
    });
    this.spared = (await Promise.all(reads)).flat().filter((event) => !this.undoer.covers(event));
  }

  private takeBack(rows: readonly PastActivity[]): void {
    for (const { key, activity } of rows) {
      for (const seen of sightingsIn(activity)) {
        const weeks = this.histories.get(seen.sku)?.[seen.description];
        const sighting = weeks?.[seen.week] ? seen : { ...seen, description: '{}' };
        this.sightings.add(key, { ...sighting, weight: -sighting.weight });
        this.count(sighting, -1);
      }
    }
  }

  private admitted(sighting: Sighting, trust: keyof typeof DESCRIPTIONS_MAX): Sighting {
    const history = this.histories.get(sighting.sku) ?? {};
    const fits =
      sighting.description in history || Object.keys(history).length < DESCRIPTIONS_MAX[trust];
    return fits ? sighting : { ...sighting, description: '{}' };
  }

  private count({ sku, description, week, weight }: Sighting, sign: 1 | -1): void {
    const history = this.histories.get(sku) ?? {};
    const weeks = history[description] ?? {};
    history[description] = weeks;
    weeks[week] = (weeks[week] ?? 0) + sign * weight;

    if (weeks[week] === 0) {
      delete weeks[week];
      if (Object.keys(weeks).length === 0) delete history[description];
    }
    if (sign < 0 && Object.keys(history).length === 0) this.histories.delete(sku);
    else this.histories.set(sku, history);
    this.unranked.add(sku);
  }

  private rank(): void {
    for (const sku of this.unranked) {
      const history = this.histories.get(sku);
      this.statements.unrank.run(sku);
      if (!history) {
        this.items.delete(sku);
        continue;
      }

      const item = itemFrom(sku, history);
      this.items.set(sku, item);
      for (const topic of [EVERY_TOPIC, ...item.topics]) {
        this.statements.rank.run(sku, topic, item.popularity);
      }
    }
    this.unranked.clear();
  }
}
