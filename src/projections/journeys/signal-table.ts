import type { Instant } from '../../domain/common/time.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import type { Signal } from '../../domain/journey/run/signal.ts';
import { type Profile, spanAt, spanId } from '../../domain/profile/profile.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import type { ReadDatabase } from '../database.ts';

const AMONG = 'IN (SELECT value FROM json_each(?))';
const PRUNE_EVERY = 64;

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
    remove: sql.prepare(`DELETE FROM signals WHERE stream_key ${AMONG}`),
    removeOwned: sql.prepare(
      `DELETE FROM signals WHERE stream_key ${AMONG} AND json ->> 'owner' ${AMONG}`,
    ),
  };
}

/** Signals are kept by stream, and joined to whoever has that part of it when they are asked for. */
export class SignalTable {
  private readonly statements: ReturnType<typeof prepare>;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
  }

  /** Now and then it also drops some of those from before `neededFrom`, faster than they come. */
  add(signal: Signal, neededFrom: () => Instant): void {
    const added = this.statements.insert.run(signal.streamKey, signal.at, JSON.stringify(signal));
    if (Number(added.lastInsertRowid) % PRUNE_EVERY === 0) this.statements.prune.run(neededFrom());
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
}
