import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { EXPIRY_MS, type Logged } from '../../domain/message/send.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';

/**
 * Where the recent yeses are that may need a confirmation mail, until this node has answered them.
 * A rebuild lists them again, and the sends in the log then show that they were answered.
 */
export class SignUpProjection implements Projection {
  readonly arrivals = new Listeners<void>();
  private readonly statements;
  private hasNews = false;

  constructor({ sql }: ReadDatabase) {
    sql.exec(`CREATE TABLE IF NOT EXISTS sign_ups (
      position TEXT PRIMARY KEY, stream TEXT, revision INTEGER, at INTEGER, due_at INTEGER);
      CREATE INDEX IF NOT EXISTS sign_ups_due ON sign_ups (due_at, position);
      CREATE INDEX IF NOT EXISTS sign_ups_by_time ON sign_ups (at)`);
    this.statements = {
      add: sql.prepare('INSERT OR IGNORE INTO sign_ups VALUES (?, ?, ?, ?, 0)'),
      remove: sql.prepare('DELETE FROM sign_ups WHERE position = ?'),
      expire: sql.prepare('DELETE FROM sign_ups WHERE at <= ?'),
      postpone: sql.prepare('UPDATE sign_ups SET due_at = ? WHERE position = ?'),
      due: sql.prepare<[Instant, number], Logged>(
        'SELECT * FROM sign_ups WHERE due_at <= ? ORDER BY due_at, position LIMIT ?',
      ),
      nextDueAt: sql.prepare<[], Instant | null>('SELECT min(due_at) FROM sign_ups').pluck(),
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

  due(now: Instant, count: number): Logged[] {
    return this.statements.due.all(now, count);
  }

  nextDueAt(): Instant | undefined {
    return this.statements.nextDueAt.get() ?? undefined;
  }

  postpone({ position }: Logged, until: Instant): void {
    this.statements.postpone.run(until, position);
  }

  remove({ position }: Logged): void {
    this.statements.remove.run(position);
  }
}
