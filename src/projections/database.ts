import { Database } from '../sqlite/driver.ts';
import { deleteDatabase } from '../store/sqlite/failures.ts';
import { WalCopier } from '../store/sqlite/wal-copier.ts';
import { FileGuard } from './file-guard.ts';
import { Listeners } from './listeners.ts';
import { PageSweeper } from './page-sweeper.ts';

/** The write-ahead log starts over only once the writer itself has copied the last of it. */
const WAL_PAGES_MAX = 16_000;
/** Fewer changes than this are not worth the disk syncs of copying them. */
const COPY_AFTER_ROWS = 100;

/** The last event that the saved read models reflect. */
export interface Checkpoint {
  readonly position: string;
  readonly stream: string;
  readonly revision: number;
  /** Tells it from an event that took its place after the log had lost it. */
  readonly correlationId: string;
}

/** The names of what one read model keeps in the file. */
export interface Holdings {
  readonly tables: readonly string[];
  readonly values: readonly string[];
}

/** The partitions of a table are numbered, and made as they are needed. */
const unpartitioned = (table: string) => table.replace(/_\d+$/, '');

/**
 * The SQLite file behind the read models. It is always inside a transaction, which `commit` ends
 * together with the checkpoints, so a crash leaves a state from which replay is exact.
 */
export class ReadDatabase {
  readonly sql: Database;
  readonly guard = new FileGuard();
  /** For a read model that has changed with no event. */
  readonly commitRequests = new Listeners<void>();
  /** For one whose change with no event concerns the others. */
  readonly settleRequests = new Listeners<void>();
  private loaded: Set<string> | undefined;
  private readonly savers: (() => void)[] = [];
  private readonly saved = new Map<string, string>();
  private readonly copier: WalCopier;
  private readonly sweeper: PageSweeper;
  private copiedRows = 0;
  private scrubWanted = false;

  constructor(private readonly file: string) {
    this.copier = new WalCopier(file);
    this.sweeper = new PageSweeper(file);
    this.sql = this.guard.watch(this.guard.run(() => new Database(file)));
    try {
      this.sql.pragma('journal_mode = WAL');
      // The log is the truth, so losing the last commits to a power cut only means replaying them.
      this.sql.pragma('synchronous = NORMAL');
      this.sql.pragma('secure_delete = ON');
      this.sql.pragma('cache_size = -65536');
      this.sql.pragma(`wal_autocheckpoint = ${WAL_PAGES_MAX}`);
      this.sql.exec('BEGIN; CREATE TABLE IF NOT EXISTS state (name TEXT PRIMARY KEY, json TEXT)');
      if (this.load('isSweeping')) this.sweeper.start();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  static delete(file: string): void {
    deleteDatabase(file);
  }

  /** A value of a file that another process may have open. Nothing, if it cannot be read. */
  static peek<T>(file: string, name: string): T | undefined {
    let sql: Database | undefined;
    try {
      sql = new Database(file, { readonly: true });
      const json = sql.prepare('SELECT json FROM state WHERE name = ?').pluck().get(name);
      return typeof json === 'string' ? JSON.parse(json) : undefined;
    } catch {
      return undefined;
    } finally {
      sql?.close();
    }
  }

  /** Reads JSON that came from the file. */
  parse<T>(json: string): T {
    return this.guard.run(() => JSON.parse(json));
  }

  /** A small value that is kept whole, such as a counter. */
  load<T>(name: string): T | undefined {
    this.loaded?.add(name);
    const json = this.sql.prepare('SELECT json FROM state WHERE name = ?').pluck().get(name);
    return typeof json === 'string' ? this.parse(json) : undefined;
  }

  /** Most values are saved before every commit, and few have changed. */
  save(name: string, value: unknown): void {
    const json = JSON.stringify(value);
    if (this.saved.get(name) === json) return;
    this.sql.prepare('REPLACE INTO state VALUES (?, ?)').run(name, json);
    this.saved.set(name, json);
  }

  /** Opens a read model, and adds the tables that it makes and the values that it loads to `held`. */
  track<T>(held: Holdings | undefined, open: () => T): [T, Holdings] {
    const before = new Set(this.tables());
    const values = new Set(held?.values);
    this.loaded = values;
    const opened = open();
    this.loaded = undefined;

    // The checkpoint is everyone's.
    values.delete('checkpoint');
    const made = this.tables().filter((table) => !before.has(table));
    const tables = new Set([...(held?.tables ?? []), ...made.map(unpartitioned)]);
    return [opened, { tables: [...tables], values: [...values] }];
  }

  drop({ tables, values }: Holdings): void {
    for (const table of this.tables()) {
      if (tables.includes(unpartitioned(table))) this.sql.exec(`DROP TABLE IF EXISTS "${table}"`);
    }
    for (const name of values) {
      this.sql.prepare('DELETE FROM state WHERE name = ?').run(name);
      this.saved.delete(name);
    }
  }

  /** Registers what writes a read model's memory to the file, before each commit. */
  beforeCommit(saver: () => void): void {
    this.savers.push(saver);
  }

  /** Asks for a prompt commit that also clears deleted data from the write-ahead log and the file. */
  requestScrub(): void {
    this.scrubWanted = true;
    this.sweeper.start();
  }

  get needsScrub(): boolean {
    return this.scrubWanted;
  }

  commit(checkpoint: Checkpoint | undefined): void {
    for (const saver of this.savers) saver();
    if (checkpoint) this.save('checkpoint', checkpoint);
    this.save('isSweeping', this.sweeper.isSweeping);
    this.sql.exec('COMMIT');

    if (this.sweeper.isSweeping) this.scrubSlice();
    else this.copyWal();
    this.sql.exec('BEGIN');
  }

  /** Drops whatever was not committed, and leaves one value for the next opening. */
  abandon(name: string, value: unknown): void {
    this.sql.exec('ROLLBACK');
    this.saved.clear();
    this.save(name, value);
    this.sql.exec('BEGIN');
  }

  /** Drops whatever was not committed, and the whole file if it is damaged. */
  close(): void {
    this.copier.close();
    this.sql.close();
    this.sweeper.close();
    if (this.guard.fault?.isDamage) deleteDatabase(this.file);
  }

  private tables(): string[] {
    const own = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*'";
    return this.sql.prepare<[], string>(own).pluck().all();
  }

  private scrubSlice(): void {
    const pragma = (text: string) => Number(this.sql.pragma(text, { simple: true }));
    this.copier.stop();
    const isBusy = pragma('wal_checkpoint(TRUNCATE)') !== 0;
    this.scrubWanted = false;

    const shape = { pageSize: pragma('page_size'), pageCount: pragma('page_count') };
    if (!isBusy && this.sweeper.sweepSlice(shape)) pragma('shrink_memory');
    this.commitRequests.emit();
  }

  private copyWal(): void {
    const rows = Number(this.sql.prepare('SELECT total_changes()').pluck().get());
    if (rows - this.copiedRows < COPY_AFTER_ROWS) return;
    this.copiedRows = rows;
    this.copier.start();
  }
}
