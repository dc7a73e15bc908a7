import type { Instant } from '../../domain/common/time.ts';
import type { ReadDatabase } from '../database.ts';

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS journey_timers (row INTEGER PRIMARY KEY, due_at INTEGER, held INTEGER);
    CREATE INDEX IF NOT EXISTS journey_timers_by_time ON journey_timers (due_at);
    CREATE INDEX IF NOT EXISTS journey_timers_held ON journey_timers (held) WHERE held`);

  return {
    put: sql.prepare('REPLACE INTO journey_timers VALUES (?, ?, ?)'),
    remove: sql.prepare('DELETE FROM journey_timers WHERE row = ?'),
    release: sql.prepare('UPDATE journey_timers SET due_at = 0, held = 0 WHERE held'),
    next: sql.prepare<[], Instant | null>('SELECT min(due_at) FROM journey_timers').pluck(),
    due: sql
      .prepare<[Instant, number], number>(
        'SELECT row FROM journey_timers WHERE due_at <= ? ORDER BY due_at LIMIT +?',
      )
      .pluck(),
  };
}

/**
 * One durable timer a person, for the first of their waits and dates. It is worked out at each look
 * at them, and saved together with the list of those who still need one.
 */
export class TimerTable {
  private readonly statements: ReturnType<typeof prepare>;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
  }

  /** One that `isHeld` rings early, when an import or a pause ends. */
  set(row: number, dueAt: Instant, isHeld = false): void {
    if (Number.isFinite(dueAt)) this.statements.put.run(row, dueAt, Number(isHeld));
    else this.statements.remove.run(row);
    this.database.commitRequests.emit();
  }

  releaseHeld(): void {
    this.statements.release.run();
  }

  /** The longest overdue first. A timer stays due until it is set again. */
  due(now: Instant, limit: number): number[] {
    return this.statements.due.all(now, limit);
  }

  get nextAt(): Instant | undefined {
    return this.statements.next.get() ?? undefined;
  }
}
