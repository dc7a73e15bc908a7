import type { Statement } from 'better-sqlite3';
import type { Instant } from '../../domain/common/time.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import type { HoldCode } from '../../domain/message/events.ts';
import { isWaiting, type Send, type SendStatus } from '../../domain/message/send.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import { withPrefix } from '../table.ts';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS sends (
    sequence INTEGER PRIMARY KEY, id TEXT UNIQUE, profile TEXT, experience TEXT, status TEXT,
    check_at INTEGER, hold TEXT, address_key TEXT, held_back_by TEXT, json TEXT
  );
  CREATE INDEX IF NOT EXISTS sends_of_profile ON sends (profile);
  CREATE INDEX IF NOT EXISTS sends_of_experience ON sends (experience, status);
  CREATE INDEX IF NOT EXISTS sends_to_check ON sends (experience, check_at)
    WHERE check_at IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_held ON sends (hold, experience) WHERE hold IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_to_address ON sends (address_key) WHERE address_key IS NOT NULL;
  CREATE INDEX IF NOT EXISTS sends_held_back ON sends (held_back_by) WHERE held_back_by IS NOT NULL;
`;

const PUT = `
  INSERT INTO sends VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET
    status = excluded.status, check_at = excluded.check_at, hold = excluded.hold,
    address_key = excluded.address_key, held_back_by = excluded.held_back_by, json = excluded.json`;

const AMONG = 'IN (SELECT value FROM json_each(?))';

/** Every send. It holds ids, times, reasons and keyed hashes, and no address or content. */
export class SendTable {
  private readonly statements = new Map<string, Statement>();

  constructor(private readonly database: ReadDatabase) {
    database.sql.exec(SCHEMA);
  }

  get(id: string): Send | undefined {
    return this.where('id = ?', id)[0];
  }

  put(send: Send): void {
    const { id, profileId, experienceId, status, code, checkAt = null } = send;
    const hold = (isWaiting(send) && code) || null;
    const addressKey = send.claimed?.addressKey ?? null;
    const importId = code === 'IMPORTED' ? send.trigger.importId : null;
    const columns = [id, profileId, experienceId, status, checkAt, hold, addressKey, importId];
    this.statement(PUT).run(...columns, JSON.stringify(send));
  }

  /** A profile id starts with the key of its oldest stream. */
  erase({ keys, profileIds }: Pick<Erasure, 'keys' | 'profileIds'>): void {
    this.statement(`DELETE FROM sends WHERE profile ${AMONG}`).run(JSON.stringify(profileIds));
    const deleteRange = this.statement('DELETE FROM sends WHERE profile >= ? AND profile < ?');
    for (const key of keys) deleteRange.run(...withPrefix(key));
  }

  /** Oldest first, under every id that the person has had. */
  of({ spans }: Profile): Send[] {
    return this.where(`profile ${AMONG} ORDER BY sequence`, JSON.stringify(spans.map(spanId)));
  }

  toAddress(key: string): Send[] {
    return this.where('address_key = ?', key);
  }

  /** The longest overdue first. */
  due(experienceId: string, now: Instant, limit: number): Send[] {
    const condition = 'experience = ? AND check_at <= ? ORDER BY check_at LIMIT ?';
    return this.where(condition, experienceId, now, limit);
  }

  countDue(experienceId: string, now: Instant): number {
    const sql = 'SELECT count(*) FROM sends WHERE experience = ? AND check_at <= ?';
    return this.values<number>(sql, experienceId, now)[0] ?? 0;
  }

  hasUnended(experienceId: string): boolean {
    const sql = 'SELECT 1 FROM sends WHERE experience = ? AND check_at IS NOT NULL LIMIT 1';
    return this.values(sql, experienceId).length > 0;
  }

  held(code: HoldCode, experienceId: string, limit: number): Send[] {
    return this.where('hold = ? AND experience = ? LIMIT ?', code, experienceId, limit);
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
      WHERE experience = ? AND status = ? AND sequence < ? ORDER BY sequence DESC LIMIT ?`;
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

  private where(condition: string, ...parameters: unknown[]): Send[] {
    const sql = `SELECT json FROM sends WHERE ${condition}`;
    return this.values<string>(sql, ...parameters).map((json) => this.database.parse(json));
  }

  private values<T>(sql: string, ...parameters: unknown[]): T[] {
    return this.statement(sql)
      .pluck()
      .all(...parameters) as T[];
  }

  private statement(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.database.sql.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
