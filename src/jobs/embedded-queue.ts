import Database from 'better-sqlite3';
import type { JobQueue, Ticket } from '../app/jobs/job-queue.ts';

/** A queue in one SQLite file, for the one process that holds the data folder. */
export class EmbeddedQueue implements JobQueue {
  private readonly sql: Database.Database;
  private readonly inHand = new Map<string, Promise<void>>();
  private worker: { handle(ticket: Ticket): Promise<void>; concurrency: number } | undefined;

  constructor(
    file: string,
    private readonly onError: (error: unknown) => void,
  ) {
    this.sql = new Database(file);
    try {
      this.sql.pragma('journal_mode = WAL');
      this.sql.pragma('synchronous = NORMAL');
      this.sql.exec('CREATE TABLE IF NOT EXISTS tickets (id TEXT NOT NULL UNIQUE)');
    } catch (error) {
      this.sql.close();
      throw error;
    }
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
