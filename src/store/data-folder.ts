import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { conflict } from '../domain/common/refusal.ts';
import { Database } from '../sqlite/driver.ts';

export const LOCK_FILE = 'baton.lock';

export interface FolderLock {
  release(): void;
}

/** A connection that is garbage collected closes, and would give up its lock. */
const heldLocks = new Set<Database>();

/** The folder holds personal data, so only its owner may enter a new one. */
export function createDataFolder(dir: string): void {
  mkdirSync(dir, { recursive: true, mode: 0o700 });
}

export function lockDataFolder(dir: string): FolderLock {
  const lock = tryLockDataFolder(dir);
  if (lock) return lock;
  throw conflict(
    `Another Baton process is using the data folder ${path.resolve(dir)}. ` +
      'Stop it first, or give this one a folder of its own.',
  );
}

/**
 * Claims a data folder for this process, unless another has it. The lock is the operating
 * system's, taken through SQLite, so it ends with the process however that dies.
 */
export function tryLockDataFolder(dir: string): FolderLock | undefined {
  createDataFolder(dir);
  const lock = new Database(path.join(dir, LOCK_FILE), { timeout: 0 });

  try {
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (!(error instanceof Database.SqliteError) || error.code !== 'SQLITE_BUSY') throw error;
    return undefined;
  }

  heldLocks.add(lock);
  return {
    release() {
      heldLocks.delete(lock);
      lock.close();
    },
  };
}
