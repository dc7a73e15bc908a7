import type { Instant } from '../../domain/common/time.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import { type Counts, countRun, noCounts } from '../../domain/journey/run/counts.ts';
import {
  currentVisit,
  type Decline,
  isOpen,
  oldestFirst,
  type Run,
} from '../../domain/journey/run/run.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import { Table, withPrefix } from '../table.ts';

/** `step` is null once a run has ended, and empty while it is between two steps. */
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS runs (
    sequence INTEGER PRIMARY KEY, id TEXT UNIQUE, owner TEXT, row INTEGER, journey TEXT, step TEXT,
    ended_at INTEGER, key TEXT, order_id TEXT, untrusted INTEGER, json TEXT
  );
  CREATE INDEX IF NOT EXISTS runs_of_owner ON runs (owner);
  CREATE INDEX IF NOT EXISTS runs_of_journey ON runs (journey);
  CREATE INDEX IF NOT EXISTS runs_at_step ON runs (journey, step) WHERE step IS NOT NULL;
  CREATE INDEX IF NOT EXISTS runs_open ON runs (sequence) WHERE ended_at IS NULL;
  CREATE TABLE IF NOT EXISTS declines (owner TEXT, journey TEXT, json TEXT, UNIQUE (owner, journey))`;

const listAt = (parameter: string) => `(SELECT value FROM json_each(${parameter}))`;
const OWNED = `owner IN ${listAt('?')}`;
const NEWEST = 'sequence < ? ORDER BY sequence DESC LIMIT +?';

function prepare({ sql }: ReadDatabase) {
  sql.exec(SCHEMA);
  const texts = (query: string) => sql.prepare<unknown[], string>(query).pluck();
  const page = (where: string) =>
    texts(`SELECT json_set(json, '$.sequence', sequence) FROM runs WHERE ${where} AND ${NEWEST}`);

  return {
    get: texts('SELECT json FROM runs WHERE id = ?'),
    insert: sql.prepare(
      'INSERT OR IGNORE INTO runs VALUES (NULL, ?, ?, ?, ?, ?, NULL, ?, ?, ?, ?)',
    ),
    update: sql.prepare('UPDATE runs SET step = ?, ended_at = ?, json = ? WHERE id = ?'),
    assign: sql.prepare(`UPDATE runs SET row = ? WHERE ${OWNED}`),
    owned: texts(`SELECT json FROM runs WHERE ${OWNED} ORDER BY sequence`),
    bearing: texts(`SELECT json FROM runs WHERE owner IN ${listAt(':ids')} AND (
      ended_at IS NULL OR ended_at >= :since OR order_id IN ${listAt(':orderIds')} OR sequence IN (
        SELECT max(sequence) FROM runs WHERE owner IN ${listAt(':ids')} AND key IN ${listAt(':keys')}
        GROUP BY owner, journey, key, untrusted
      )) ORDER BY sequence`),
    openKeys: texts(`SELECT key FROM runs WHERE ${OWNED} AND step IS NOT NULL`),
    anyOpen: texts(`SELECT id FROM runs WHERE ${OWNED} AND step IS NOT NULL LIMIT 1`),
    firstOpen: texts('SELECT json FROM runs WHERE ended_at IS NULL ORDER BY sequence LIMIT 1'),
    openRows: sql
      .prepare<[string], number>('SELECT row FROM runs WHERE journey = ? AND step IS NOT NULL')
      .pluck(),
    ofJourney: page('journey = ?'),
    atStep: page('journey = ? AND step = ?'),
    remove: texts('DELETE FROM runs WHERE owner BETWEEN ? AND ? RETURNING json'),
    decline: sql.prepare('REPLACE INTO declines VALUES (?, ?, ?)'),
    declined: texts(`SELECT json FROM declines WHERE ${OWNED}`),
    removeDeclines: sql.prepare('DELETE FROM declines WHERE owner BETWEEN ? AND ?'),
  };
}

const idsOf = ({ spans }: Profile) => JSON.stringify(spans.map(spanId));
const stepOf = (run: Run) => (isOpen(run) ? (currentVisit(run)?.stepId ?? '') : null);

/** Every run, with each journey's counts. It is all on disk, so a waiting run takes no memory. */
export class RunTable {
  private readonly statements: ReturnType<typeof prepare>;
  private readonly counts: Table<string, Counts>;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
    this.counts = new Table(database, { name: 'run_counts', keyType: 'TEXT' });
  }

  get(id: string): Run | undefined {
    return this.parsed<Run>(this.statements.get.all(id))[0];
  }

  /** Oldest first, under every id that the person has had. */
  of(profile: Profile): Run[] {
    return this.parsed<Run>(this.statements.owned.all(idsOf(profile))).sort(oldestFirst);
  }

  /**
   * Like `of`, for a decision. Of the runs that ended before `since`, it has only those of these
   * orders, and the latest for each of these keys and for those of the open runs.
   */
  bearingOn(
    profile: Profile,
    since: Instant,
    keys: readonly string[],
    orderIds: readonly string[],
  ) {
    const ids = idsOf(profile);
    const allKeys = JSON.stringify([...keys, ...this.statements.openKeys.all(ids)]);
    const found = this.statements.bearing.all({
      ids,
      since,
      keys: allKeys,
      orderIds: JSON.stringify(orderIds),
    });
    return this.parsed<Run>(found).sort(oldestFirst);
  }

  declinesOf(profile: Profile): Decline[] {
    return this.parsed(this.statements.declined.all(idsOf(profile)));
  }

  /** Of everyone's open runs, the one that was started first. */
  firstOpen(): Run | undefined {
    return this.parsed<Run>(this.statements.firstOpen.all())[0];
  }

  hasOpen(profile: Profile): boolean {
    return this.statements.anyOpen.get(idsOf(profile)) !== undefined;
  }

  /** The rows of those who have an open run in a journey. */
  openRows(journeyId: string): number[] {
    return this.statements.openRows.all(journeyId);
  }

  /** Newest first, each with the cursor that a later page starts after. */
  page(journeyId: string, stepId: string | undefined, before: number, limit: number) {
    const { ofJourney, atStep } = this.statements;
    return this.parsed<Run & { readonly sequence: number }>(
      stepId === undefined
        ? ofJourney.all(journeyId, before, limit)
        : atStep.all(journeyId, stepId, before, limit),
    );
  }

  countsOf(journeyId: string): Counts {
    return this.counts.get(journeyId) ?? noCounts();
  }

  add(run: Run, row: number): void {
    const { id, owner, journeyId } = run;
    const { key, orderId = null, untrusted = false } = run.trigger;
    const values = [id, owner, row, journeyId, stepOf(run), key, orderId, Number(untrusted)];
    const { changes } = this.statements.insert.run(...values, JSON.stringify(run));
    if (changes > 0) this.count(run, 1);
  }

  replace(before: Run, run: Run): void {
    this.statements.update.run(stepOf(run), run.ended?.at ?? null, JSON.stringify(run), run.id);
    this.count(before, -1);
    this.count(run, 1);
  }

  decline(decline: Decline): void {
    this.statements.decline.run(decline.owner, decline.journeyId, JSON.stringify(decline));
  }

  /** After a merge or a split. */
  assign(profile: Profile): void {
    this.statements.assign.run(profile.row, idsOf(profile));
  }

  /** A profile id starts with the key of its oldest stream. */
  erase({ keys, profileIds }: Pick<Erasure, 'keys' | 'profileIds'>): void {
    for (const range of [...keys.map(withPrefix), ...profileIds.map((id) => [id, id])]) {
      for (const run of this.parsed<Run>(this.statements.remove.all(...range))) this.count(run, -1);
      this.statements.removeDeclines.run(...range);
    }
  }

  private count(run: Run, sign: 1 | -1): void {
    const counts = this.countsOf(run.journeyId);
    countRun(counts, run, sign);
    this.counts.set(run.journeyId, counts);
  }

  private parsed<T>(texts: readonly string[]): T[] {
    return texts.map((json) => this.database.parse<T>(json));
  }
}
