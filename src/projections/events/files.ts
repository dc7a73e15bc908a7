import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, open, readdir, rm } from 'node:fs/promises';
import path from 'node:path';

export interface EventFile {
  readonly name: string;
  readonly rows: number;
}

/** The Parquet files that make up the table. A file never changes: it is replaced. */
export interface TableFiles {
  readonly events: readonly EventFile[];
  readonly owners: string | null;
}

export const NO_FILES: TableFiles = { events: [], owners: null };

function namesIn({ events, owners }: TableFiles): string[] {
  return [...events.map(({ name }) => name), ...(owners === null ? [] : [owners])];
}

export class Folder {
  readonly path: string;

  constructor(location: string) {
    this.path = path.resolve(location);
  }

  pathOf(name: string): string {
    return path.join(this.path, name);
  }

  holds(files: TableFiles): boolean {
    return namesIn(files).every((name) => existsSync(this.pathOf(name)));
  }

  /** Has `write` make a file, and answers with its name once it is on disk. */
  async add(prefix: string, write: (file: string) => Promise<void>): Promise<string> {
    const name = `${prefix}-${randomUUID()}.parquet`;
    await mkdir(this.path, { recursive: true, mode: 0o700 });
    await write(this.pathOf(name));

    const file = await open(this.pathOf(name), 'r+');
    await file.sync().finally(() => file.close());
    return name;
  }

  /** Deletes all else: files that were replaced, and those that a crash or a rebuild left. */
  async keepOnly(files: TableFiles): Promise<void> {
    if (!existsSync(this.path)) return;
    const kept = new Set(namesIn(files));
    for (const name of await readdir(this.path)) {
      if (!kept.has(name)) await rm(this.pathOf(name), { recursive: true, force: true });
    }
  }
}
