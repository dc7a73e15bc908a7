import { rmSync } from 'node:fs';
import { Database } from '../../sqlite/driver.ts';
import { unavailable } from '../errors.ts';

/** Failures of the disk or the file, as opposed to mistakes in our SQL. */
const STORAGE_FAILURE = /^SQLITE_(FULL|IOERR|BUSY|CANTOPEN|READONLY|NOMEM|CORRUPT|NOTADB|PERM)/;
const DAMAGE = /^SQLITE_(CORRUPT|NOTADB)/;
/** How SQLite reports a quota or a file size limit, and no room for its shared memory. */
const PERHAPS_FULL = /^SQLITE_IOERR_(WRITE|SHMSIZE|TRUNCATE|FSYNC)/;

export function isDamage(error: unknown): boolean {
  return error instanceof Database.SqliteError && DAMAGE.test(error.code);
}

export function describeStorageFailure(error: unknown): string | undefined {
  if (!(error instanceof Database.SqliteError) || !STORAGE_FAILURE.test(error.code)) return;
  return PERHAPS_FULL.test(error.code) ? `${error.message} (the disk may be full)` : error.message;
}

export function refusingStorageFailures<T>(work: () => T, what = 'The event log (log.sqlite)'): T {
  try {
    return work();
  } catch (error) {
    const failure = describeStorageFailure(error);
    throw failure ? unavailable(`${what} cannot be used: ${failure}.`, error) : error;
  }
}

export function deleteDatabase(file: string): void {
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
}
