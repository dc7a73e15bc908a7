import type { Statement } from 'better-sqlite3';
import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { SIZES_STREAM } from '../../domain/log/streams.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';

export interface SizePoint {
  readonly at: Instant;
  readonly size: number;
}

/** Each audience's size, hour by hour. */
export class SizeProjection implements Projection {
  /** Of the last recording. */
  last: { readonly revision: number; readonly at?: Instant };
  private readonly insert: Statement;
  private readonly select: Statement<[string, Instant, Instant, number], SizePoint>;

  constructor(database: ReadDatabase) {
    const { sql } = database;
    sql.exec(`CREATE TABLE IF NOT EXISTS audience_sizes (
      audience TEXT, at INTEGER, size INTEGER, PRIMARY KEY (audience, at)
    ) WITHOUT ROWID`);
    this.insert = sql.prepare('REPLACE INTO audience_sizes VALUES (?, ?, ?)');
    // SQLite takes a bare column from the row that holds the maximum.
    this.select = sql.prepare(`
      SELECT max(at) AS at, size FROM audience_sizes WHERE audience = ? AND at BETWEEN ? AND ?
      GROUP BY at / CAST(? AS INTEGER) ORDER BY 1`);

    this.last = database.load('lastSizes') ?? { revision: NO_STREAM };
    database.beforeCommit(() => database.save('lastSizes', this.last));
  }

  /** The last recording in each step of time, oldest first. */
  between(audienceId: string, from: Instant, to: Instant, stepMs: number): SizePoint[] {
    return this.select.all(audienceId, from, to, stepMs);
  }

  apply(event: StoredEvent): void {
    if (event.stream !== SIZES_STREAM) return;
    const { at } = event.metadata;
    this.last = { revision: event.revision, at };

    if (!isEvent(event, 'AudienceSizesRecorded')) return;
    for (const [id, size] of Object.entries(event.data.sizes)) this.insert.run(id, at, size);
  }
}
