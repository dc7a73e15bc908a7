import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { limitExceeded } from '../domain/common/refusal.ts';
import { Database } from '../sqlite/driver.ts';

/** A map that spills to disk, so that memory does not grow with the file. */
export class ScratchMap {
  // A database with no name lives in a small cache, and an unlinked file beyond that.
  private readonly db = new Database('').exec(`
    PRAGMA journal_mode = OFF;
    CREATE TABLE entries (key PRIMARY KEY, value) WITHOUT ROWID;
    BEGIN;
  `);
  private readonly select = this.db
    .prepare<[string | number], string>('SELECT value FROM entries WHERE key = ?')
    .pluck();
  private readonly replace = this.db.prepare('REPLACE INTO entries VALUES (?, ?)');

  get(key: string | number): string | undefined {
    return this.select.get(key);
  }

  set(key: string | number, value: string): void {
    this.replace.run(key, value);
  }

  close(): void {
    this.db.close();
  }
}

function uploadTooLarge(bytesMax: number): Error {
  const message = `An uploaded file unpacks to at most ${bytesMax} bytes. "baton import" has no limit.`;
  return limitExceeded('fileBytes', message, 'file');
}

/** Owns the temporary things that reading needs. Close it when the import is over. */
export class Workspace {
  private readonly cleanUps: (() => unknown)[] = [];
  private unpackedBytes = 0;

  constructor(
    private readonly unpackedBytesMax = Number.POSITIVE_INFINITY,
    private readonly tooLarge = () => uploadTooLarge(unpackedBytesMax),
  ) {}

  /** A small archive can unpack to more than any disk holds. */
  countUnpacked(bytes: number): void {
    this.unpackedBytes += bytes;
    if (this.unpackedBytes > this.unpackedBytesMax) throw this.tooLarge();
  }

  onClose(cleanUp: () => unknown): void {
    this.cleanUps.push(cleanUp);
  }

  scratchMap(): ScratchMap {
    const map = new ScratchMap();
    this.onClose(() => map.close());
    return map;
  }

  /** Copies a stream to a file and gives its path, since every file is read more than once. */
  async spool(bytes: AsyncIterable<Uint8Array>): Promise<string> {
    const folder = await mkdtemp(path.join(tmpdir(), 'baton-import-'));
    this.onClose(() => rm(folder, { recursive: true, force: true }));

    const file = path.join(folder, 'data');
    await pipeline(bytes, (await open(file, 'wx')).createWriteStream());
    return file;
  }

  async close(): Promise<void> {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
  }
}
