import { isEvent } from '../../domain/log/events.ts';
import { EXPIRY_MS, type Logged } from '../../domain/message/send.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';

/**
 * Where the recent yeses are that may need a confirmation mail, until this node has looked at them.
 * A rebuild lists them again, and the sends in the log then show that they were answered.
 */
export class SignUpProjection implements Projection {
  readonly arrivals = new Listeners<void>();
  private readonly statements;
  private hasNews = false;

  constructor({ sql }: ReadDatabase) {
    sql.exec(`CREATE TABLE IF NOT EXISTS sign_ups (
      position TEXT PRIMARY KEY, stream TEXT, revision INTEGER, at INTEGER);
      CREATE INDEX IF NOT EXISTS sign_ups_by_time ON sign_ups (at)`);
    this.statements = {
      add: sql.prepare('INSERT OR IGNORE INTO sign_ups VALUES (?, ?, ?, ?)'),
      remove: sql.prepare('DELETE FROM sign_ups WHERE position = ?'),
      expire: sql.prepare('DELETE FROM sign_ups WHERE at <= ?'),
      oldest: sql.prepare<[number], Logged>('SELECT * FROM sign_ups ORDER BY position LIMIT ?'),
    };
  }

  apply(event: StoredEvent): void {
    if (!isEvent(event, 'ActivityRecorded') || !event.data.unconfirmed) return;
    const { at } = event.metadata;
    this.statements.expire.run(at - EXPIRY_MS);
    this.statements.add.run(event.position, event.stream, event.revision, at);
    this.hasNews = true;
  }

  announce(): void {
    if (this.hasNews) this.arrivals.emit();
    this.hasNews = false;
  }

  oldest(count: number): Logged[] {
    return this.statements.oldest.all(count);
  }

  remove({ position }: Logged): void {
    this.statements.remove.run(position);
  }
}
