import { nothingToKeep, type StoreLog } from '../errors.ts';
import {
  type AppendResult,
  type EventStore,
  type NewEvent,
  NO_STREAM,
  type Position,
  type StoredEvent,
  type StreamAppend,
  type Truncation,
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
import { Database, type Query } from './database.ts';
import { type Landmark, Landmarks } from './landmarks.ts';
import { CHANNEL, listenForCommits } from './listener.ts';

const COLUMNS = ['position', 'stream', 'revision', 'type', 'data', 'metadata'] as const;

export async function openPostgresStore(url: string, log: StoreLog): Promise<EventStore> {
  const db = new Database(url, log);

  try {
    await db.createOrCheckSchema();
  } catch (error) {
    await db.close();
    throw error;
  }
  return new PostgresStore(db, url, log);
}

/** Truncation keeps each stream's last event, so the highest position is never given out twice. */
async function lastRow(query: Query): Promise<Landmark | undefined> {
  const [row] = await query<Landmark>(
    'SELECT position, stream, revision, metadata FROM baton_events ORDER BY position DESC LIMIT 1',
  );
  return row;
}

async function lastRevisions(query: Query, of: readonly { readonly stream: string }[]) {
  const rows = await query<{ name: string; revision: number | null }>(
    `SELECT name, (SELECT max(revision) FROM baton_events WHERE stream = name) AS revision
     FROM unnest($1::text[]) AS name`,
    [[...new Set(of.map(({ stream }) => stream))]],
  );
  const revisions = new Map(rows.map(({ name, revision }) => [name, revision]));
  return (stream: string) => revisions.get(stream) ?? NO_STREAM;
}

async function insert(query: Query, writes: readonly Write[]): Promise<CommitPlan> {
  const position = (await lastRow(query))?.position ?? 0;
  const plan = planCommit(writes, position, await lastRevisions(query, writes));
  if (plan.rows.length === 0) return plan;

  await query(
    `WITH inserted AS (
       INSERT INTO baton_events (${COLUMNS.join(', ')})
       SELECT * FROM unnest($1::bigint[], $2::text[], $3::int[], $4::text[], $5::text[], $6::text[])
     )
     SELECT pg_notify('${CHANNEL}', '')`,
    COLUMNS.map((column) => plan.rows.map((row) => row[column])),
  );
  return plan;
}

class PostgresStore implements EventStore {
  private readonly landmarks = new Landmarks(() => this.followers.wake());
  private readonly commits = new GroupCommit((writes) => this.commit(writes));
  private readonly followers: Followers;
  private readonly closing = new AbortController();
  private readonly listening: Promise<void>;

  constructor(
    private readonly db: Database,
    url: string,
    log: StoreLog,
  ) {
    this.followers = new Followers((after, limit) => this.readAll(after, limit), log);
    this.listening = listenForCommits(url, () => this.followers.wake(), log, this.closing.signal);
  }

  get failure() {
    return this.landmarks.failure;
  }

  append(stream: string, expected: number | 'any', events: readonly NewEvent[]) {
    return this.commits.append(stream, expected, events);
  }

  appendMany(appends: readonly StreamAppend[]): Promise<Position> {
    return this.commits.appendMany(appends);
  }

  async readStream(stream: string, from = 0, limit = Infinity): Promise<StoredEvent[]> {
    const rows = await this.db.query<EventRow>(
      'SELECT * FROM baton_events WHERE stream = $1 AND revision >= $2 ORDER BY revision LIMIT $3',
      [stream, from, Number.isFinite(limit) ? limit : null],
    );
    return decodeInSlices(rows, (some) => some);
  }

  async readAll(after: Position | undefined, limit: number): Promise<StoredEvent[]> {
    const sql = 'SELECT * FROM baton_events WHERE position > $1 ORDER BY position LIMIT $2';
    const values = [parsePosition(after), limit];
    const rows = await this.db.withConnection(
      this.checked((query) => query<EventRow>(sql, values)),
    );
    this.landmarks.note('read', rows.at(-1));
    return rows.map(decodeRow);
  }

  follow(after: Position | undefined, signal: AbortSignal) {
    return this.followers.follow(after, signal);
  }

  async head(): Promise<Position | undefined> {
    const row = await this.db.withConnection(this.checked(lastRow));
    this.landmarks.note('known', row);
    return row && formatPosition(row.position);
  }

  truncate(truncations: readonly Truncation[]): Promise<void> {
    return this.db.write(async (query) => {
      await this.landmarks.check(query);
      const lastRevision = await lastRevisions(query, truncations);
      for (const { stream, keepFrom } of truncations) {
        if (keepFrom > lastRevision(stream)) throw nothingToKeep(stream, keepFrom);
      }

      await query(
        `DELETE FROM baton_events USING unnest($1::text[], $2::int[]) AS cut (name, keep_from)
         WHERE stream = name AND revision < keep_from`,
        [truncations.map(({ stream }) => stream), truncations.map(({ keepFrom }) => keepFrom)],
      );
      for (const { stream, holes } of truncations.filter(({ holes }) => holes?.length)) {
        await query('DELETE FROM baton_events WHERE stream = $1 AND revision = ANY ($2::int[])', [
          stream,
          holes,
        ]);
      }
    });
  }

  async close(): Promise<void> {
    this.followers.close();
    this.closing.abort();
    await this.commits.close();
    await this.listening;
    await this.db.close();
  }

  private checked<T>(work: (query: Query) => Promise<T>) {
    return async (query: Query) => {
      await this.landmarks.check(query);
      return work(query);
    };
  }

  private async commit(writes: readonly Write[]): Promise<AppendResult[]> {
    const { rows, results } = await this.db.write(this.checked((query) => insert(query, writes)));
    this.landmarks.note('known', rows.at(-1));
    // A writer waits for its own event, so it must not depend on the listening connection.
    this.followers.wake();
    return results;
  }
}
