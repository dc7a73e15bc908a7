import { Database } from '../sqlite/driver.ts';
import { deleteDatabase, isDamage, refusingStorageFailures } from '../store/sqlite/failures.ts';
import type { JobQueue, Ticket } from './job-queue.ts';

function open(file: string): Database {
  const sql = new Database(file);
  try {
    sql.pragma('journal_mode = WAL');
    sql.pragma('synchronous = NORMAL');
    sql.exec('CREATE TABLE IF NOT EXISTS tickets (id TEXT NOT NULL UNIQUE)');
    const verdict = String(sql.pragma('integrity_check', { simple: true }));
    if (verdict !== 'ok') throw new Database.SqliteError(verdict, 'SQLITE_CORRUPT');
    return sql;
  } catch (error) {
    sql.close();
    throw error;
  }
}

/** The tickets of a damaged file are no loss: every job that is due is added again. */
function openOrReplace(file: string): Database {
  try {
    return open(file);
  } catch (error) {
    if (!isDamage(error)) throw error;
    deleteDatabase(file);
    return open(file);
  }
}

/** A queue in one SQLite file, for the one process that holds the data folder. */
export class EmbeddedQueue implements JobQueue {
  private readonly sql: Database;
  private readonly inHand = new Map<string, Promise<void>>();
  private worker: { handle(ticket: Ticket): Promise<void>; concurrency: number } | undefined;

  constructor(
    file: string,
    private readonly onError: (error: unknown) => void,
  ) {
    this.sql = refusingStorageFailures(() => openOrReplace(file), 'The job queue (jobs.sqlite)');
  }

  async add({ id }: Ticket): Promise<void> {
    this.sql.prepare('INSERT OR IGNORE INTO tickets VALUES (?)').run(id);
    this.handOut();
  }

  work(handle: (ticket: Ticket) => Promise<void>, concurrency: number): void {
    this.worker = { handle, concurrency };
    this.handOut();
  }

  async close(): Promise<void> {
    this.worker = undefined;
    await Promise.all(this.inHand.values());
    this.sql.close();
  }

  private handOut(): void {
    if (!this.worker) return;
    const { handle, concurrency } = this.worker;
    const oldest = this.sql.prepare<[number], Ticket>(
      'SELECT id FROM tickets ORDER BY rowid LIMIT ?',
    );

    for (const ticket of oldest.all(concurrency)) {
      if (this.inHand.has(ticket.id)) continue;
      const handled = Promise.resolve(ticket).then(handle).catch(this.onError);
      this.inHand.set(ticket.id, handled.then(() => this.useUp(ticket)).catch(this.onError));
    }
  }

  private useUp({ id }: Ticket): void {
    this.inHand.delete(id);
    this.sql.prepare('DELETE FROM tickets WHERE id = ?').run(id);
    this.handOut();
  }
}
