import { closeSync, fdatasync, fdatasyncSync, openSync } from 'node:fs';
import type { Refusal } from '../../domain/common/refusal.ts';
import { unavailable } from '../errors.ts';

export type SyncFile = (descriptor: number, done: (error: Error | null) => void) => void;

/**
 * Puts a write-ahead log on disk without holding up the thread. This sync is all that SQLite's
 * `synchronous = FULL` adds to `NORMAL`. SQLite takes no lock on that file, so closing our own
 * descriptor gives none up.
 */
export class WalSync {
  /** The system may have dropped what it failed to write, so no later sync can be believed. */
  failure: Refusal | undefined;
  private readonly descriptor: number;

  constructor(
    databaseFile: string,
    private readonly syncFile: SyncFile = fdatasync,
  ) {
    this.descriptor = openSync(`${databaseFile}-wal`, 'r+');
    try {
      // A process that was killed may have left a commit that only the system's memory holds.
      fdatasyncSync(this.descriptor);
    } catch (error) {
      this.close();
      throw notOnDisk(error as Error);
    }
  }

  sync(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.syncFile(this.descriptor, (error) => {
        if (error) this.failure = notOnDisk(error);
        return this.failure ? reject(this.failure) : resolve();
      });
    });
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

function notOnDisk(error: Error): Refusal {
  return unavailable(
    `The event log (log.sqlite) could not be put on disk: ${error.message}. ` +
      'Check the disk, and restart Baton.',
    error,
  );
}
