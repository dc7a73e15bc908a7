import type { Database, Transaction } from 'better-sqlite3';
import { nothingToKeep, type StoreLog, storeClosed, unavailable } from '../errors.ts';
import type {
  AppendResult,
  EventStore,
  NewEvent,
  Position,
  StoredEvent,
  StreamAppend,
  Truncation,
} from '../event-store.ts';
import { Followers } from '../followers.ts';
import { type CommitPlan, GroupCommit, planCommit, type Write } from '../group-commit.ts';
import {
  decodeInSlices,
  decodeRow,
  type EventRow,
  formatPosition,
  parsePosition,
} from '../rows.ts';
import { openDatabase } from './database.ts';
import { refusingStorageFailures } from './failures.ts';
import { StreamIndex } from './stream-index.ts';
import { WalCopier } from './wal-copier.ts';
import { type SyncFile, WalSync } from './wal-sync.ts';

const ALL = Number.MAX_SAFE_INTEGER;
const COPY_AFTER_EVENTS = 250;

export function openSqliteStore(file: string, log: StoreLog): EventStore {
  return refusingStorageFailures(() => new SqliteStore(openDatabase(file), log));
}

function prepare(db: Database) {
  return {
    insert: db.prepare('INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)'),
    lastPosition: db.prepare<[], number | null>('SELECT max(position) FROM events').pluck(),
    at: db.prepare<[number], EventRow>(
      'SELECT * FROM events WHERE position = ? AND stream IS NOT NULL',
    ),
    after: db.prepare<[number, number], EventRow>(
      'SELECT * FROM events WHERE position > ? AND stream IS NOT NULL ORDER BY position LIMIT +?',
    ),
    erase: db.prepare(
      `UPDATE events SET stream = NULL, revision = NULL, type = NULL, data = NULL, metadata = NULL
       WHERE position = ?`,
    ),
    checkpoint: db.prepare<[], { busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)'),
  };
}

export class SqliteStore implements EventStore {
  private readonly sql: ReturnType<typeof prepare>;
  private readonly inserting: Transaction<(writes: readonly Write[]) => CommitPlan>;
  /** Outside a transaction, each statement would take the file's lock anew. */
  private readonly reading: Transaction<(positions: readonly number[]) => EventRow[]>;
  private readonly index: StreamIndex;
  private readonly followers: Followers;
  private readonly commits = new GroupCommit((writes) => this.commit(writes));
  private readonly wal: WalSync;
  private readonly copier: WalCopier;
  /** While a commit waits for the disk, readers stop at the position before it. */
  private readableTo = ALL;
  private uncopied = 0;
  /** A follower that keeps up reads from here, not from the file. */
  private lastCommit: readonly EventRow[] = [];
  private hasWritten = false;

  constructor(
    private readonly db: Database,
    private readonly log: StoreLog,
    syncFile?: SyncFile,
  ) {
    this.sql = prepare(db);
    this.inserting = db.transaction((writes) => this.insert(writes));
    this.reading = db.transaction((positions) =>
      positions.flatMap((position) => this.sql.at.get(position) ?? []),
    );
    this.index = new StreamIndex(db);
    this.index.catchUp();
    this.wal = new WalSync(db.name, syncFile);
    this.copier = new WalCopier(db.name);
    this.followers = new Followers((after, limit) => this.readAll(after, limit), log);
  }

  get failure() {
    return this.wal.failure;
  }

  append(stream: string, expected: number | 'any', events: readonly NewEvent[]) {
    return this.commits.append(stream, expected, events);
  }

  appendMany(appends: readonly StreamAppend[]): Promise<Position> {
    return this.commits.appendMany(appends);
  }

  async readStream(stream: string, from = 0, limit = ALL): Promise<StoredEvent[]> {
    const positions = this.use(() => {
      this.index.catchUp();
      return this.index.positions(stream, from, ALL, Math.min(limit, ALL));
    });
    const readable = positions.filter((position) => position <= this.readableTo);
    return decodeInSlices(readable, (some) => this.use(() => this.reading(some)));
  }

  async readAll(after: Position | undefined, limit: number): Promise<StoredEvent[]> {
    const position = parsePosition(after);

    return this.use(() => {
      if (position >= this.readableTo) return [];
      const isNext = this.lastCommit[0]?.position === position + 1;
      const rows = isNext ? this.lastCommit.slice(0, limit) : this.sql.after.all(position, limit);
      return this.readable(rows);
    });
  }

  follow(after: Position | undefined, signal: AbortSignal) {
    return this.followers.follow(after, signal);
  }

  async head(): Promise<Position | undefined> {
    const isSyncing = this.readableTo !== ALL;
    const position = this.use(() => (isSyncing ? this.readableTo : this.sql.lastPosition.get()));
    return position ? formatPosition(position) : undefined;
  }

  async truncate(truncations: readonly Truncation[]): Promise<void> {
    this.use(() => {
      this.db.transaction(() => this.erase(truncations)).immediate();
      for (const { stream, keepFrom } of truncations) this.index.removeWaiting(stream, keepFrom);
      this.lastCommit = [];

      this.copier.stop();
      // The write-ahead log still holds the old pages until it is emptied.
      if (this.sql.checkpoint.get()?.busy) {
        throw unavailable('Another process is reading the event log, so erasing has to wait.');
      }
    });
  }

  async close(): Promise<void> {
    this.followers.close();
    await this.commits.close();
    if (!this.db.open) return;

    if (this.hasWritten) this.writeIndex(() => this.index.writeAll());
    this.copier.close();
    this.wal.close();
    this.db.close();
  }

  private readable(rows: readonly EventRow[]): StoredEvent[] {
    return rows.filter(({ position }) => position <= this.readableTo).map(decodeRow);
  }

  private async commit(writes: readonly Write[]): Promise<AppendResult[]> {
    this.wal.prepare();
    const { rows, results } = this.use(() => this.inserting.immediate(writes));
    const [first] = rows;
    if (!first) return results;

    for (const row of rows) this.index.add(row);
    this.hasWritten = true;
    this.lastCommit = rows;

    this.readableTo = first.position - 1;
    await this.wal.sync().catch((error) => {
      this.log('Could not put the event log on disk; it takes no more events.', error);
      throw error;
    });
    this.readableTo = ALL;
    this.followers.wake();

    this.writeIndex(() => this.index.writeBehind());
    this.copyWalAfter(rows.length);
    return results;
  }

  private copyWalAfter(added: number): void {
    this.uncopied += added;
    if (this.uncopied < COPY_AFTER_EVENTS) return;
    this.uncopied = 0;
    this.copier.start();
  }

  private insert(writes: readonly Write[]) {
    this.index.catchUp();
    const lastPosition = this.sql.lastPosition.get() ?? 0;
    const plan = planCommit(writes, lastPosition, (stream) => this.index.lastRevision(stream));

    for (const { position, stream, revision, type, data, metadata } of plan.rows) {
      this.sql.insert.run(position, stream, revision, type, data, metadata);
    }
    return plan;
  }

  private erase(truncations: readonly Truncation[]): void {
    this.index.catchUp();

    for (const { stream, keepFrom, holes = [] } of truncations) {
      if (keepFrom > this.index.lastRevision(stream)) throw nothingToKeep(stream, keepFrom);

      const positions = [
        ...this.index.positions(stream, 0, keepFrom, ALL),
        ...holes.flatMap((revision) => this.index.positions(stream, revision, revision + 1, 1)),
      ];
      for (const position of positions) this.sql.erase.run(position);
      this.index.removeWritten(stream, keepFrom);
    }
  }

  /** The events are safe in the log by now, so a failure here must not fail their append. */
  private writeIndex(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.log('Could not write the stream index; it will be brought up to date later.', error);
    }
  }

  private use<T>(work: () => T): T {
    if (!this.db.open) throw storeClosed();
    return refusingStorageFailures(work);
  }
}
