import type { Statement } from 'better-sqlite3';
import { HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';

const WINDOW_MS = 6 * HOUR_MS;

export interface Metrics {
  readonly impressions: number;
  readonly conversions: number;
  readonly conversionRate: number;
}

/** When each experience was delivered and converted. It says nothing of to whom. */
export class MetricsProjection implements Projection {
  private readonly insert: Statement<[string, string, Instant]>;
  private readonly count: Statement<[string, string, Instant], number>;

  constructor({ sql }: ReadDatabase) {
    sql.exec(`
      CREATE TABLE IF NOT EXISTS moments (
        experience TEXT, kind TEXT, at INTEGER, count INTEGER, PRIMARY KEY (experience, kind, at)
      ) WITHOUT ROWID`);
    this.insert = sql.prepare(
      'INSERT INTO moments VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE SET count = count + 1',
    );
    this.count = sql
      .prepare<[string, string, Instant], number>(
        'SELECT total(count) FROM moments WHERE experience = ? AND kind = ? AND at > ?',
      )
      .pluck();
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ExperienceDelivered')) {
      this.insert.run(event.data.experienceId, 'impression', event.metadata.at);
    }
  }

  /** Of the six hours up to `now`. */
  recent(experienceId: string, now: Instant): Metrics {
    const impressions = this.count.get(experienceId, 'impression', now - WINDOW_MS) ?? 0;
    const conversions = this.count.get(experienceId, 'conversion', now - WINDOW_MS) ?? 0;
    return { impressions, conversions, conversionRate: impressions && conversions / impressions };
  }
}
