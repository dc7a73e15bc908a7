import { Database } from '../../sqlite/driver.ts';
import { newerSchema } from '../errors.ts';
import { describeStorageFailure, isDamage } from './failures.ts';

const FORMAT = 1;

// A truncated event keeps its row, emptied. Deleting rows would make SQLite rebalance pages,
// which can leave copies of the neighbouring events where `secure_delete` does not reach.
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS events (
    position INTEGER PRIMARY KEY,
    stream TEXT,
    revision INTEGER,
    type TEXT,
    data TEXT,
    metadata TEXT
  ) STRICT;

  CREATE TABLE IF NOT EXISTS stream_index (
    key TEXT NOT NULL,
    revision INTEGER NOT NULL,
    position INTEGER NOT NULL,
    PRIMARY KEY (key, revision)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE IF NOT EXISTS stream_index_progress (
    shard TEXT PRIMARY KEY,
    position INTEGER NOT NULL
  ) STRICT, WITHOUT ROWID;

  PRAGMA user_version = ${FORMAT};
`;

const CACHE_KIB = 64 * 1024;
const CHECKPOINT_PAGES = 4000;

/** A process that died may have left a commit that only the system's memory holds. */
function takeInWal(db: Database): void {
  try {
    db.pragma('wal_checkpoint(PASSIVE)');
  } catch (error) {
    // A backup may read a log that it cannot write, and a full disk must still let it be read.
    if (!describeStorageFailure(error) || isDamage(error)) throw error;
  }
}

export function openDatabase(file: string): Database {
  const db = new Database(file);

  try {
    const format = Number(db.pragma('user_version', { simple: true }));
    if (format > FORMAT) throw newerSchema(format, FORMAT);

    db.pragma('journal_mode = WAL');
    // The store syncs each commit itself, from another thread.
    db.pragma('synchronous = NORMAL');
    db.pragma('secure_delete = ON');
    db.pragma('temp_store = MEMORY');
    db.pragma(`cache_size = -${CACHE_KIB}`);
    db.pragma(`wal_autocheckpoint = ${CHECKPOINT_PAGES}`);

    if (format < FORMAT) db.transaction(() => db.exec(SCHEMA)).immediate();
    takeInWal(db);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}
