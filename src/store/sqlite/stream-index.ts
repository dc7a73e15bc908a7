import { hash } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import { NO_STREAM } from '../event-store.ts';
import type { EventRow } from '../rows.ts';

type Entry = Pick<EventRow, 'stream' | 'revision' | 'position'>;

/** A stream's latest events, which are in the log but not yet in the index table. */
interface Tail {
  readonly firstRevision: number;
  readonly positions: number[];
}

interface Shard {
  readonly name: string;
  readonly tails: Map<string, Tail>;
  /** The table holds all of this shard's events up to this position. */
  writtenTo: number;
}

const SHARD_NAMES = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'];

/** With 64 shards, the table is at most some 200,000 events behind the log. */
const EVENTS_PER_SHARD_WRITE = 2000;

/** 96 bits of a hash: a third of a typical name, and spread evenly over the shards. */
function keyOf(stream: string): string {
  return hash('sha256', stream, 'base64url').slice(0, 16);
}

/** Stands for an event that was deleted from the middle of its stream. No row has this position. */
const HOLE = 0;

function prepare(db: Database) {
  return {
    progress: db.prepare<[], { shard: string; position: number }>(
      'SELECT shard, position FROM stream_index_progress',
    ),
    logAfter: db.prepare<[number], Entry>(
      'SELECT stream, revision, position FROM events WHERE position > ? AND stream IS NOT NULL',
    ),
    lastRevision: db
      .prepare<[string], number | null>('SELECT max(revision) FROM stream_index WHERE key = ?')
      .pluck(),
    // With a bare `LIMIT ?`, SQLite would prepare the statement again at each call.
    positions: db
      .prepare<[string, number, number, number], number>(
        `SELECT position FROM stream_index
         WHERE key = ? AND revision >= ? AND revision < ? ORDER BY revision LIMIT +?`,
      )
      .pluck(),
    insert: db.prepare('INSERT OR IGNORE INTO stream_index VALUES (?, ?, ?)'),
    saveProgress: db.prepare('INSERT OR REPLACE INTO stream_index_progress VALUES (?, ?)'),
    remove: db.prepare('DELETE FROM stream_index WHERE key = ? AND revision < ?'),
  };
}

/**
 * Finds a stream's events in the log. Updating an index on random names would dirty a page for
 * each event of each commit, so new entries wait in memory and the table is written behind the
 * log, one slice of the key space (a shard) at a time. What a crash loses is read from the log.
 */
export class StreamIndex {
  private readonly sql: ReturnType<typeof prepare>;
  private readonly shards = new Map<string, Shard>();
  private seenTo: number;

  constructor(private readonly db: Database) {
    this.sql = prepare(db);

    const progress = new Map(this.sql.progress.all().map((row) => [row.shard, row.position]));
    for (const name of SHARD_NAMES) {
      this.shards.set(name, { name, tails: new Map(), writtenTo: progress.get(name) ?? 0 });
    }
    this.seenTo = Math.min(...this.allShards().map((shard) => shard.writtenTo));
  }

  /** Takes in what this process did not write itself. Call it before a lookup. */
  catchUp(): void {
    // Mostly there is nothing, and an iterator is slow to make.
    if (!this.sql.logAfter.get(this.seenTo)) return;
    for (const entry of this.sql.logAfter.iterate(this.seenTo)) this.add(entry);
  }

  /** Takes in a committed event. Events must come in log order. */
  add({ stream, revision, position }: Entry): void {
    const key = keyOf(stream);
    const { tails, writtenTo } = this.shardOf(key);
    this.seenTo = position;
    if (position <= writtenTo) return;

    const tail = tails.get(key);
    if (tail && revision >= tail.firstRevision + tail.positions.length) {
      while (revision > tail.firstRevision + tail.positions.length) tail.positions.push(HOLE);
      tail.positions.push(position);
    } else {
      tails.set(key, { firstRevision: revision, positions: [position] });
    }
  }

  lastRevision(stream: string): number {
    const key = keyOf(stream);
    const tail = this.shardOf(key).tails.get(key);
    if (tail) return tail.firstRevision + tail.positions.length - 1;
    return this.sql.lastRevision.get(key) ?? NO_STREAM;
  }

  /** The positions of up to `limit` events, from revision `from` and before revision `to`. */
  positions(stream: string, from: number, to: number, limit: number): number[] {
    const key = keyOf(stream);
    const tail = this.shardOf(key).tails.get(key);
    const written = this.sql.positions.all(
      key,
      from,
      Math.min(to, tail?.firstRevision ?? to),
      limit,
    );
    if (!tail || to <= tail.firstRevision) return written;

    const start = Math.max(0, from - tail.firstRevision);
    const end = Math.min(to - tail.firstRevision, start + limit - written.length);
    return written.concat(tail.positions.slice(start, end));
  }

  /** The table's half of a truncation, to be run in its transaction. */
  removeWritten(stream: string, keepFrom: number): void {
    this.sql.remove.run(keyOf(stream), keepFrom);
  }

  /** The memory's half of a truncation, to be run once it has committed. */
  removeWaiting(stream: string, keepFrom: number): void {
    const key = keyOf(stream);
    const { tails } = this.shardOf(key);
    const tail = tails.get(key);
    if (!tail || keepFrom <= tail.firstRevision) return;

    const positions = tail.positions.slice(keepFrom - tail.firstRevision);
    tails.set(key, { firstRevision: keepFrom, positions });
  }

  /** Writes the shard that has waited longest, if the log has grown enough since the last one. */
  writeBehind(): void {
    const shards = this.allShards();
    const lastWrite = Math.max(...shards.map((shard) => shard.writtenTo));
    if (this.seenTo - lastWrite < EVENTS_PER_SHARD_WRITE) return;

    this.write(shards.sort((a, b) => a.writtenTo - b.writtenTo).slice(0, 1));
  }

  writeAll(): void {
    this.write(this.allShards());
  }

  private write(shards: readonly Shard[]): void {
    this.db
      .transaction(() => {
        for (const shard of shards) this.insertShard(shard);
      })
      .immediate();

    for (const shard of shards) {
      shard.tails.clear();
      shard.writtenTo = this.seenTo;
    }
  }

  private insertShard({ name, tails }: Shard): void {
    const sorted = [...tails].sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [key, { firstRevision, positions }] of sorted) {
      for (const [offset, position] of positions.entries()) {
        this.sql.insert.run(key, firstRevision + offset, position);
      }
    }
    this.sql.saveProgress.run(name, this.seenTo);
  }

  private allShards(): Shard[] {
    return [...this.shards.values()];
  }

  private shardOf(key: string): Shard {
    const shard = this.shards.get(key.charAt(0));
    if (!shard) throw new Error(`No shard holds the key ${key}.`);
    return shard;
  }
}
