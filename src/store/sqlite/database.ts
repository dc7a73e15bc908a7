import Database from 'better-sqlite3';
import { newerSchema } from '../errors.ts';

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

export function openDatabase(file: string): Database.Database {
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
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}
