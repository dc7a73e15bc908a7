import { changesBetween, type Sizes, withChanges } from '../../domain/audience/sizes.ts';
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

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS size_recordings (at INTEGER PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS size_changes (
      audience TEXT, at INTEGER, size INTEGER, PRIMARY KEY (audience, at)
    ) WITHOUT ROWID`);

  return {
    addRecording: sql.prepare('REPLACE INTO size_recordings VALUES (?)'),
    addChange: sql.prepare('REPLACE INTO size_changes VALUES (?, ?, ?)'),
    // SQLite takes a bare column from the row that holds the maximum.
    select: sql.prepare<[string, Instant, Instant, number], SizePoint>(`
      SELECT max(at) AS at, size FROM (
        SELECT at, (
          SELECT size FROM size_changes WHERE audience = ? AND at <= recording.at
          ORDER BY at DESC LIMIT 1
        ) AS size
        FROM size_recordings AS recording WHERE at BETWEEN ? AND ?
      )
      WHERE size IS NOT NULL GROUP BY at / CAST(? AS INTEGER) ORDER BY 1`),
  };
}

/** Each audience's size, hour by hour. */
export class SizeProjection implements Projection {
  /** Of the last recording. */
  last: { readonly revision: number; readonly at?: Instant };
  latest: Sizes;
  private readonly statements: ReturnType<typeof prepare>;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
    this.latest = database.load('latestSizes') ?? {};
    this.last = database.load('lastSizes') ?? { revision: NO_STREAM };
    database.beforeCommit(() => database.save('lastSizes', this.last));
  }

  /** The last recording in each step of time, oldest first. */
  between(audienceId: string, from: Instant, to: Instant, stepMs: number): SizePoint[] {
    return this.statements.select.all(audienceId, from, to, stepMs);
  }

  apply(event: StoredEvent): void {
    if (event.stream !== SIZES_STREAM) return;
    const { at } = event.metadata;
    this.last = { revision: event.revision, at };

    if (!isEvent(event, 'AudienceSizesRecorded')) return;
    const { sizes, isWhole } = event.data;
    const changes = isWhole ? changesBetween(this.latest, sizes) : sizes;
    this.statements.addRecording.run(at);
    for (const [id, size] of Object.entries(changes)) this.statements.addChange.run(id, at, size);

    this.latest = withChanges(this.latest, changes);
    this.database.save('latestSizes', this.latest);
  }
}
