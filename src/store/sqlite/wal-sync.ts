import { closeSync, fdatasync, openSync, realpathSync } from 'node:fs';
import { promisify } from 'node:util';
import type { Refusal } from '../../domain/common/refusal.ts';
import { unavailable } from '../errors.ts';

export type SyncFile = (descriptor: number) => Promise<void>;

/**
 * Puts a write-ahead log on disk without holding up the thread. This sync is all that SQLite's
 * `synchronous = FULL` adds to `NORMAL`. SQLite takes no lock on that file, so closing our own
 * descriptor gives none up.
 */
export class WalSync {
  /** The system may have dropped what it failed to write, so no later sync can be believed. */
  failure: Refusal | undefined;
  private readonly file: string;
  private descriptor: number | undefined;

  constructor(
    databaseFile: string,
    private readonly syncFile: SyncFile = promisify(fdatasync),
  ) {
    // SQLite keeps it beside the target of a link.
    this.file = `${realpathSync(databaseFile)}-wal`;
  }

  /** Call it before each commit. A log that is only read needs no right to write. */
  prepare(): void {
    if (this.failure) throw this.failure;
    try {
      this.descriptor ??= openSync(this.file, 'r+');
    } catch (error) {
      throw unavailable(`The event log (log.sqlite) cannot be used: ${messageOf(error)}.`, error);
    }
  }

  async sync(): Promise<void> {
    try {
      await this.syncFile(this.descriptor as number);
    } catch (error) {
      const problem = `The event log (log.sqlite) could not be put on disk: ${messageOf(error)}.`;
      this.failure = unavailable(`${problem} Check the disk, and restart Baton.`, error);
      throw this.failure;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

const messageOf = (error: unknown) => (error as Error).message;
