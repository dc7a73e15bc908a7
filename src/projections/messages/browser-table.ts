import { hash } from 'node:crypto';
import type { Activity } from '../../domain/activity/activity.ts';
import { type Registrations, subscriptionIn } from '../../domain/channel/push-subscriptions.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import { activityKey } from '../../domain/log/streams.ts';
import type { LogPlace } from '../../domain/profile/profile.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS browsers (
    browser TEXT, key TEXT, at INTEGER, position TEXT, UNIQUE (browser, key)
  );
  CREATE INDEX IF NOT EXISTS browsers_by_key ON browsers (key)`;

const AMONG = 'IN (SELECT value FROM json_each(?))';

const digestOf = (endpoint: string) => hash('sha256', endpoint, 'base64url');

/** Each activity stream's latest registration of each browser. It holds no endpoint. */
export class BrowserTable implements Registrations {
  private readonly put;
  private readonly last;

  constructor(private readonly database: ReadDatabase) {
    const { sql } = database;
    sql.exec(SCHEMA);
    this.put = sql.prepare(`
      INSERT INTO browsers VALUES (?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET at = excluded.at, position = excluded.position
        WHERE excluded.at >= at`);
    this.last = sql.prepare(`
      SELECT key, position FROM browsers WHERE browser = ? ORDER BY at DESC, position DESC LIMIT 1`);
  }

  note(activity: Activity, { stream, position }: StoredEvent): void {
    const endpoint = subscriptionIn(activity)?.endpoint;
    if (endpoint) this.put.run(digestOf(endpoint), activityKey(stream), activity.time, position);
  }

  lastOf(endpoint: string): LogPlace | undefined {
    return this.last.get(digestOf(endpoint)) as LogPlace | undefined;
  }

  /** The keys that have registered any of the browsers that these keys have. */
  keysSharingWith(keys: readonly string[]): string[] {
    const select = this.database.sql.prepare<[string], string>(`
      SELECT DISTINCT key FROM browsers
      WHERE browser IN (SELECT browser FROM browsers WHERE key ${AMONG})`);
    return select.pluck().all(JSON.stringify(keys));
  }

  erase({ keys, shared = [] }: Erasure): void {
    const { sql } = this.database;
    sql.prepare(`DELETE FROM browsers WHERE key ${AMONG}`).run(JSON.stringify(keys));

    const deleteGap = sql.prepare(`DELETE FROM browsers
      WHERE key = :key AND position >= :from AND (:until IS NULL OR position < :until)`);
    for (const { key, gaps } of shared) {
      for (const { from, until = null } of gaps) deleteGap.run({ key, from, until });
    }
  }
}
