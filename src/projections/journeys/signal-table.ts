import type { Instant } from '../../domain/common/time.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import type { Signal } from '../../domain/journey/run/signal.ts';
import { type Profile, spanAt, spanId } from '../../domain/profile/profile.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import type { ReadDatabase } from '../database.ts';

const AMONG = 'IN (SELECT value FROM json_each(?))';
const PRUNE_EVERY = 64;
const THINNED_TO = 'signalsThinnedTo';
/** How many of a stream's next signals are searched for a like one. */
const LOOK_AHEAD = 16;

const likenessOf = (json: string) =>
  `json_remove(${json}, '$.ref', '$.position', '$.at', '$.time', '$.starts')`;

/** Which signals may still matter. */
export interface Needs {
  /** A later one may still start a run. */
  readonly recentFrom: Instant;
  /** An earlier one is before every open run. */
  readonly from: Instant;
  hasOpenRun(streamKey: string): boolean;
}

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS signals (stream_key TEXT, at INTEGER, json TEXT);
    CREATE INDEX IF NOT EXISTS signals_of_stream ON signals (stream_key, at)`);

  return {
    insert: sql.prepare('INSERT INTO signals VALUES (?, ?, ?)'),
    since: sql
      .prepare<[string, Instant], string>(
        `SELECT json FROM signals WHERE stream_key ${AMONG} AND at >= ?`,
      )
      .pluck(),
    prune: sql.prepare(`DELETE FROM signals
      WHERE rowid IN (SELECT rowid FROM signals ORDER BY rowid LIMIT ${2 * PRUNE_EVERY}) AND at < ?`),
    after: sql.prepare<[number], { id: number; streamKey: string; at: Instant }>(
      `SELECT rowid AS id, stream_key AS streamKey, at FROM signals
      WHERE rowid > ? ORDER BY rowid LIMIT ${2 * PRUNE_EVERY}`,
    ),
    thin: sql.prepare(`DELETE FROM signals AS old WHERE rowid = ? AND (
      json_array_length(json, '$.matches') = 0 OR EXISTS (
        SELECT 1 FROM (
          SELECT json AS later FROM signals
          WHERE stream_key = old.stream_key AND at >= old.at AND rowid > old.rowid
          ORDER BY at LIMIT ${LOOK_AHEAD}
        )
        WHERE later ->> 'time' >= old.json ->> 'time' AND ${likenessOf('later')} = ${likenessOf('old.json')}
      ))`),
    remove: sql.prepare(`DELETE FROM signals WHERE stream_key ${AMONG}`),
    removeOwned: sql.prepare(
      `DELETE FROM signals WHERE stream_key ${AMONG} AND json ->> 'owner' ${AMONG}`,
    ),
  };
}

/** Signals are kept by stream, and joined to whoever has that part of it when they are asked for. */
export class SignalTable {
  private readonly statements: ReturnType<typeof prepare>;
  private thinnedTo: number;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
    this.thinnedTo = database.load(THINNED_TO) ?? 0;
  }

  /** Now and then it also drops some that are not needed, faster than they come. */
  add(signal: Signal, needs: () => Needs): void {
    const added = this.statements.insert.run(signal.streamKey, signal.at, JSON.stringify(signal));
    if (Number(added.lastInsertRowid) % PRUNE_EVERY === 0) this.prune(needs());
  }

  /** In log order, without the rows of imports that were undone. */
  of(profile: Profile, since: Instant): Signal[] {
    const keys = JSON.stringify(profile.spans.map(({ key }) => key));
    return this.statements.since
      .all(keys, since)
      .flatMap((json) => {
        const signal = this.database.parse<Signal>(json);
        const span = spanAt(profile, { key: signal.streamKey, position: signal.position });
        const isUndone = span?.undone?.importIds.includes(signal.importId ?? '');
        return span && !isUndone ? { ...signal, owner: spanId(span) } : [];
      })
      .sort(inLogOrder);
  }

  erase({ keys, shared = [], profileIds }: Erasure): void {
    this.statements.remove.run(JSON.stringify(keys));
    const sharedKeys = JSON.stringify(shared.map(({ key }) => key));
    this.statements.removeOwned.run(sharedKeys, JSON.stringify(profileIds));
  }

  /**
   * An old signal of someone with no open run matters only if a merge brings them into one. Then it
   * has to match an exit or a wait, and the latest of its like does as well as any.
   */
  private prune({ recentFrom, from, hasOpenRun }: Needs): void {
    this.statements.prune.run(from);

    for (const { id, streamKey, at } of this.statements.after.all(this.thinnedTo)) {
      if (at >= recentFrom) break;
      if (!hasOpenRun(streamKey)) this.statements.thin.run(id);
      this.thinnedTo = id;
    }
    this.database.save(THINNED_TO, this.thinnedTo);
  }
}
