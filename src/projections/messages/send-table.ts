import type { Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Instant } from '../../domain/common/time.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import type { HoldCode } from '../../domain/message/events.ts';
import {
  awaitedPoolOf,
  isWaiting,
  type Send,
  type SendCount,
  type SendStatus,
} from '../../domain/message/send.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import { withPrefix } from '../table.ts';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS sends (
    sequence INTEGER PRIMARY KEY, id TEXT UNIQUE, profile TEXT, experience TEXT, status TEXT,
    check_at INTEGER, code TEXT, hold TEXT, address_key TEXT, key TEXT, held_back_by TEXT, json TEXT
  );
  CREATE INDEX IF NOT EXISTS sends_of_profile ON sends (profile);
  CREATE INDEX IF NOT EXISTS sends_of_experience ON sends (experience, status);
  CREATE INDEX IF NOT EXISTS sends_to_check ON sends (experience, check_at)
    WHERE check_at IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_held ON sends (hold, experience) WHERE hold IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_to_address ON sends (address_key) WHERE address_key IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_with_key ON sends (key, status, code) WHERE key IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_held_back ON sends (held_back_by) WHERE held_back_by IS NOT NULL;
`;

const PUT = `
  INSERT INTO sends VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET
    experience = excluded.experience, status = excluded.status, check_at = excluded.check_at,
    code = excluded.code, hold = excluded.hold, address_key = excluded.address_key,
    held_back_by = excluded.held_back_by, json = excluded.json`;

/** It jumps from one experience to the next in the index, and so reads one row of each. */
const EXPERIENCES_TO_CHECK = `
  WITH RECURSIVE found (id) AS (
    SELECT '' UNION ALL
    SELECT (SELECT min(experience) FROM sends WHERE check_at IS NOT NULL AND experience > found.id)
    FROM found WHERE id IS NOT NULL
  ) SELECT id FROM found WHERE id > ''`;

/** With the pool's id, the hold of a send that waits for a coupon. */
const AWAITS = 'NO_COUPON:';

/** It jumps from one hold to the next in the index. */
const AWAITED_POOLS = `
  WITH RECURSIVE found (name) AS (
    SELECT '${AWAITS}' UNION ALL
    SELECT (SELECT min(hold) FROM sends WHERE hold > found.name) FROM found WHERE name GLOB '${AWAITS}*'
  ) SELECT substr(name, ${AWAITS.length + 1}) FROM found WHERE name GLOB '${AWAITS}?*'
    AND EXISTS (SELECT 1 FROM sends WHERE hold = found.name AND experience = ?)`;

const AMONG = 'IN (SELECT value FROM json_each(?))';
/** A person gets a broadcast every week, and a decision on one need not read all the others. */
const BEARS_ON_KEY = `(key IS NULL OR key = ? OR status IN ('WAITING', 'SENDING'))`;
const KEYS_COUNTED = 500;
const SENDS_CACHED = 500;

/** Every send. It holds ids, times, reasons and keyed hashes, and no address or content. */
export class SendTable {
  private readonly statements = new Map<string, Statement>();
  /** For the keys that were asked about lately. It is kept up, since counting reads every send. */
  private readonly counts = new LRUCache<string, SendCount[]>({ max: KEYS_COUNTED });
  /** A send is read many times on its way out. The file always has the same. */
  private readonly cache = new LRUCache<string, Send>({ max: SENDS_CACHED });

  constructor(private readonly database: ReadDatabase) {
    database.sql.exec(SCHEMA);
  }

  get(id: string): Send | undefined {
    return this.cache.get(id) ?? this.load(id);
  }

  put(send: Send): void {
    const { id, profileId, experienceId, status, code = null, key = null, checkAt = null } = send;
    const poolId = awaitedPoolOf(send);
    const hold = poolId ? AWAITS + poolId : (isWaiting(send) && code) || null;
    const addressKey = send.claimed?.addressKey ?? null;
    const importId = code === 'IMPORTED' ? send.trigger.importId : null;
    if (key !== null) this.recount(key, send);

    const standing = [status, checkAt, code, hold];
    const keys = [addressKey, key, importId];
    this.statement(PUT).run(
      id,
      profileId,
      experienceId,
      ...standing,
      ...keys,
      JSON.stringify(send),
    );
    this.cache.set(id, send);
  }

  /** A profile id starts with the key of its oldest stream. */
  erase({ keys, profileIds }: Pick<Erasure, 'keys' | 'profileIds'>): void {
    this.counts.clear();
    this.cache.clear();
    this.statement(`DELETE FROM sends WHERE profile ${AMONG}`).run(JSON.stringify(profileIds));
    const deleteRange = this.statement('DELETE FROM sends WHERE profile >= ? AND profile < ?');
    for (const key of keys) deleteRange.run(...withPrefix(key));
  }

  /** Oldest first, under every id that the person has had. */
  of(profile: Profile): Send[] {
    return this.ofPerson(profile, 'TRUE');
  }

  /** Like `of`, without those that have ended and have another key than this. */
  bearingOn(profile: Profile, key = ''): Send[] {
    return this.ofPerson(profile, BEARS_ON_KEY, key);
  }

  /** As for `bearingOn`, those that were claimed for one mailbox. */
  toAddress(addressKey: string, key = ''): Send[] {
    return this.where(`address_key = ? AND ${BEARS_ON_KEY}`, addressKey, key);
  }

  lastSentTo(addressKey: string): Send | undefined {
    return this.where(`address_key = ? AND status = 'SENT'`, addressKey)
      .sort((a, b) => (a.endedAt ?? 0) - (b.endedAt ?? 0))
      .at(-1);
  }

  firstWithKey(key: string): Send | undefined {
    return this.where('key = ? ORDER BY sequence LIMIT 1', key)[0];
  }

  /** With a `code`, only those that are held or were skipped for it. */
  idsWithKey(key: string, status: SendStatus, limit: number, code?: HoldCode): string[] {
    const sql = `SELECT id FROM sends WHERE key = ? AND status = ?`;
    return code === undefined
      ? this.values(`${sql} LIMIT +?`, key, status, limit)
      : this.values(`${sql} AND code = ? LIMIT +?`, key, status, code, limit);
  }

  /** Reads them one at a time, in no set order. */
  *sentWithKey(key: string): Iterable<Send> {
    for (const id of this.idsWithKey(key, 'SENT', -1)) yield* this.where('id = ?', id);
  }

  countsOfKey(key: string): readonly SendCount[] {
    const sql = `SELECT json_patch('{}', json_object('status', status, 'code', code, 'count', count(*)))
      FROM sends WHERE key = ? GROUP BY status, code`;
    const counts =
      this.counts.get(key) ?? this.values<string>(sql, key).map((json) => JSON.parse(json));
    this.counts.set(key, counts);
    return counts;
  }

  private recount(key: string, send: Send): void {
    let counts = this.counts.peek(key);
    if (!counts) return;

    for (const [each, change] of [
      [this.get(send.id), -1],
      [send, 1],
    ] as const) {
      if (!each) continue;
      const { status, code } = each;
      const alike: SendCount | undefined = counts.find(
        (other) => other.status === status && other.code === code,
      );
      const count: number = (alike?.count ?? 0) + change;
      counts = [...counts.filter((other) => other !== alike), { status, code, count }];
    }
    this.counts.set(key, counts);
  }

  /** The longest overdue first. */
  due(experienceId: string, now: Instant, limit: number): Send[] {
    const condition = 'experience = ? AND check_at <= ? ORDER BY check_at LIMIT +?';
    return this.where(condition, experienceId, now, limit);
  }

  lapsed(experienceId: string, now: Instant): Send[] {
    return this.where(
      `experience = ? AND status = 'SENDING' AND +check_at <= ?`,
      experienceId,
      now,
    );
  }

  newestWaiting(experienceId: string): Send | undefined {
    const condition = `experience = ? AND status = 'WAITING' ORDER BY sequence DESC LIMIT 1`;
    return this.where(condition, experienceId)[0];
  }

  nextCheck(experienceId: string, after: Instant): Instant | undefined {
    const sql = 'SELECT min(check_at) FROM sends WHERE experience = ? AND check_at > ?';
    return this.values<Instant | null>(sql, experienceId, after)[0] ?? undefined;
  }

  countDue(experienceIds: readonly string[], now: Instant): number {
    const sql = `SELECT count(*) FROM sends WHERE experience ${AMONG} AND check_at <= ?`;
    return this.values<number>(sql, JSON.stringify(experienceIds), now)[0] ?? 0;
  }

  /** Those with a send that a worker is yet to look at. */
  experiencesToCheck(): string[] {
    return this.values(EXPERIENCES_TO_CHECK);
  }

  held(code: HoldCode, experienceId: string, limit: number): Send[] {
    return this.where('hold = ? AND experience = ? LIMIT +?', code, experienceId, limit);
  }

  /** The coupon pools that any of its sends wait for. */
  awaitedPools(experienceId: string): string[] {
    return this.values(AWAITED_POOLS, experienceId);
  }

  awaiting(poolId: string, experienceId: string, limit: number): Send[] {
    const condition = 'hold = ? AND experience = ? ORDER BY sequence LIMIT +?';
    return this.where(condition, AWAITS + poolId, experienceId, limit);
  }

  countAwaiting(poolId: string): number {
    return (
      this.values<number>('SELECT count(*) FROM sends WHERE hold = ?', AWAITS + poolId)[0] ?? 0
    );
  }

  isAnyHeld(code: HoldCode): boolean {
    return this.values('SELECT 1 FROM sends WHERE hold = ? LIMIT 1', code).length > 0;
  }

  /** Reads them one at a time, so the caller may `put` each. */
  *waitingFor(experienceId: string): Iterable<Send> {
    for (const id of this.idsOf(experienceId, 'WAITING')) yield* this.where('id = ?', id);
  }

  idsOf(experienceId: string, status: SendStatus): string[] {
    const sql = 'SELECT id FROM sends WHERE experience = ? AND status = ?';
    return this.values<string>(sql, experienceId, status);
  }

  /** Newest first, each with the cursor that a later page starts after. */
  page(experienceId: string, statuses: readonly SendStatus[], before: number, limit: number) {
    const sql = `SELECT json_set(json, '$.sequence', sequence) FROM sends
      WHERE experience = ? AND status = ? AND sequence < ? ORDER BY sequence DESC LIMIT +?`;
    return statuses
      .flatMap((status) => this.values<string>(sql, experienceId, status, before, limit))
      .map((json): Send & { readonly sequence: number } => this.database.parse(json))
      .sort((a, b) => b.sequence - a.sequence)
      .slice(0, limit);
  }

  count(experienceId: string, statuses: readonly SendStatus[]): number {
    const sql = `SELECT count(*) FROM sends WHERE experience = ? AND status ${AMONG}`;
    return this.values<number>(sql, experienceId, JSON.stringify(statuses))[0] ?? 0;
  }

  /** Variants count once. */
  countHeldBack(importId: string): number {
    const sql = `SELECT count(DISTINCT profile || (json ->> 'variantsId'))
      FROM sends WHERE held_back_by = ?`;
    return this.values<number>(sql, importId)[0] ?? 0;
  }

  /** Most people have one id or two, and a list in JSON takes SQLite twice as long. */
  private ofPerson({ spans }: Profile, condition: string, ...parameters: unknown[]): Send[] {
    const ids = spans.map(spanId);
    const [among, ...list] =
      ids.length <= 2 ? ['IN (?, ?)', ids[0], ids.at(-1)] : [AMONG, JSON.stringify(ids)];
    return this.where(
      `profile ${among} AND ${condition} ORDER BY sequence`,
      ...list,
      ...parameters,
    );
  }

  private where(condition: string, ...parameters: unknown[]): Send[] {
    const ids = this.values<string>(`SELECT id FROM sends WHERE ${condition}`, ...parameters);
    return ids.map((id) => this.get(id) as Send);
  }

  private load(id: string): Send | undefined {
    const [json] = this.values<string>('SELECT json FROM sends WHERE id = ?', id);
    const send = json === undefined ? undefined : this.database.parse<Send>(json);
    this.cache.set(id, send);
    return send;
  }

  private values<T>(sql: string, ...parameters: unknown[]): T[] {
    return this.statement(sql).all(...parameters) as T[];
  }

  private statement(sql: string): Statement {
    const known = this.statements.get(sql);
    if (known) return known;
    const statement = this.database.sql.prepare(sql);
    this.statements.set(sql, statement.reader ? statement.pluck() : statement);
    return statement;
  }
}
