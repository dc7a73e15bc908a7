import { LRUCache } from 'lru-cache';
import { sameJson } from '../../domain/common/json.ts';
import {
  ABOUT_MAX,
  type Basket,
  basketsOf,
  changesBaskets,
  companionsIn,
  rankedBy,
  sharesAmong,
} from '../../domain/recommendation/baskets.ts';
import { popularityOf, weekOf } from '../../domain/recommendation/item.ts';
import type { Sales } from '../../domain/recommendation/recommend.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

/** What goes with a product is read from its latest so many buyers. */
const BUYERS_MAX = 500;
const COMPANIONS_KEPT = 100;
const PAGE_SKUS = 24;
const FILL_ROWS = 200;

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS sale_buyers (
      sku TEXT, at INTEGER, row INTEGER, companions TEXT, PRIMARY KEY (sku, at, row)
    ) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS sale_ranks (sku TEXT PRIMARY KEY, popularity REAL) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS sale_ranks_best ON sale_ranks (popularity DESC, sku)`);

  return {
    addBuyer: sql.prepare('REPLACE INTO sale_buyers VALUES (?, ?, ?, ?)'),
    removeBuyer: sql.prepare('DELETE FROM sale_buyers WHERE sku = ? AND at = ? AND row = ?'),
    buyers: sql
      .prepare<[string], string>(`SELECT companions FROM sale_buyers WHERE sku = ?
        ORDER BY at DESC, row DESC LIMIT ${BUYERS_MAX}`)
      .pluck(),
    rank: sql.prepare('REPLACE INTO sale_ranks VALUES (?, ?)'),
    unrank: sql.prepare('DELETE FROM sale_ranks WHERE sku = ?'),
    best: sql
      .prepare<[number], string>(`SELECT sku FROM sale_ranks
        ORDER BY popularity DESC, sku LIMIT ${PAGE_SKUS} OFFSET ?`)
      .pluck(),
  };
}

/**
 * What sells, and what sells together. It keeps each person's share and replaces that when their
 * orders change, so it needs no replay: a new one fills itself from the profiles.
 */
export class SalesProjection implements Projection, Sales {
  private readonly statements: ReturnType<typeof prepare>;
  private readonly baskets: Table<number, Basket[]>;
  /** Each product's buyers, by the week in which they last bought it. */
  private readonly weeks: Table<string, Record<number, number>>;
  private readonly unranked = new Set<string>();
  private readonly shares = new LRUCache<string, [string, number][]>({ max: 2_000 });
  /** The rows below it were there before this model, and are still to be counted. */
  private unfilledRows: number;

  constructor(
    private readonly database: ReadDatabase,
    private readonly profiles: Pick<ProfileProjection, 'people' | 'changed'>,
  ) {
    this.statements = prepare(database);
    this.unfilledRows = database.load('salesUnfilled') ?? profiles.people.rowCount;
    // Before the tables, which have to save what ranking changes.
    database.beforeCommit(() => {
      this.rank();
      database.save('salesUnfilled', this.unfilledRows);
    });
    this.baskets = new Table(database, { name: 'sale_baskets', keyType: 'INTEGER' });
    this.weeks = new Table(database, { name: 'sale_weeks', keyType: 'TEXT', cacheSize: 10_000 });
  }

  settle(): void {
    for (const { profile, inputs, isNew, isRemoved } of this.profiles.changed) {
      const { row, facts } = profile;
      if (isRemoved) this.count(row, []);
      else if (!inputs || changesBaskets(inputs, facts)) this.count(row, basketsOf(facts), isNew);
    }
  }

  /** Counts a few more of the people who were there before it. Answers whether any are left. */
  fillSome(): boolean {
    if (this.unfilledRows === 0) return false;
    const from = Math.max(0, this.unfilledRows - FILL_ROWS);
    for (const { row, facts } of this.profiles.people.between(from, this.unfilledRows)) {
      this.count(row, basketsOf(facts));
    }
    this.unfilledRows = from;
    this.database.commitRequests.emit();
    return from > 0;
  }

  *bestsellers(): Iterable<string> {
    this.rank();
    for (let offset = 0; ; offset += PAGE_SKUS) {
      const skus = this.statements.best.all(offset);
      yield* skus;
      if (skus.length < PAGE_SKUS) return;
    }
  }

  boughtWith(skus: readonly string[]): string[] {
    const about = [...new Set(skus)].slice(0, ABOUT_MAX);
    return rankedBy(about.flatMap((sku) => this.sharesOf(sku)));
  }

  private sharesOf(sku: string): [string, number][] {
    const known = this.shares.get(sku);
    if (known) return known;
    const buyers = this.statements.buyers.all(sku);
    const all = sharesAmong(buyers.map((json) => this.database.parse<string[]>(json)));
    const shares = all.slice(0, COMPANIONS_KEPT);
    this.shares.set(sku, shares);
    return shares;
  }

  private count(row: number, baskets: Basket[], isNew = false): void {
    const counted = (!isNew && this.baskets.get(row)) || [];
    if (sameJson(counted, baskets)) return;
    if (baskets.length > 0) this.baskets.set(row, baskets);
    else this.baskets.delete(row);

    const [before, after] = [companionsIn(counted), companionsIn(baskets)];
    for (const [sku, was] of before) {
      if (sameJson(was, after.get(sku))) after.delete(sku);
      else {
        this.statements.removeBuyer.run(sku, was.at, row);
        this.tally(sku, was, -1);
      }
    }
    for (const [sku, is] of after) {
      this.statements.addBuyer.run(sku, is.at, row, JSON.stringify(is.skus));
      this.tally(sku, is, 1);
    }
  }

  private tally(sku: string, { at }: Basket, sign: 1 | -1): void {
    const [weeks, week] = [this.weeks.get(sku) ?? {}, weekOf(at)];
    weeks[week] = (weeks[week] ?? 0) + sign;
    if (weeks[week] === 0) delete weeks[week];
    this.weeks.set(sku, weeks);
    this.unranked.add(sku);
    this.shares.delete(sku);
  }

  private rank(): void {
    for (const sku of this.unranked) {
      const weeks = this.weeks.get(sku) ?? {};
      if (Object.keys(weeks).length > 0) this.statements.rank.run(sku, popularityOf([weeks]));
      else {
        this.statements.unrank.run(sku);
        this.weeks.delete(sku);
      }
    }
    this.unranked.clear();
  }
}
