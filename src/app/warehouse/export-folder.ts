import { existsSync } from 'node:fs';
import { appendFile, mkdir, mkdtemp, open, readdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import type { Limits } from '../../domain/common/limits.ts';
import { Duck, jsonForDuck, quoted } from '../../projections/events/duck.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { BATCHED, type Batched, COLUMNS, type RowOf, type TableName } from './tables.ts';

const STAGING = '.staging-';
const BATCH_FILE = /^\d{8}\.parquet$/;
const TABLES = Object.keys(COLUMNS) as TableName[];

/** A profile can be staged again in a later turn. Without an id, the one on that row is gone. */
export type StagedProfile = RowOf<'profiles'> & { readonly row: number; readonly turn: number };

/** Rows are staged as JSON Lines, which DuckDB turns into Parquet. A file shows whole or not at all. */
export class ExportFolder {
  private constructor(
    private readonly root: string,
    private readonly staging: string,
    private readonly duck: Duck,
    private readonly run: JobRun,
  ) {}

  static async open(root: string, limits: Limits, run: JobRun): Promise<ExportFolder> {
    for (const table of TABLES) await mkdir(path.join(root, table), { recursive: true });
    for (const name of await readdir(root)) {
      if (name.startsWith(STAGING)) await rm(path.join(root, name), { recursive: true });
    }
    const staging = await mkdtemp(path.join(root, STAGING));
    return new ExportFolder(root, staging, await Duck.open(root, limits), run);
  }

  async close(): Promise<void> {
    this.duck.close();
    await rm(this.staging, { recursive: true, force: true });
  }

  async stage(table: TableName, rows: readonly object[]): Promise<void> {
    await appendFile(this.stagedPath(table), rows.map((row) => `${jsonForDuck(row)}\n`).join(''));
  }

  /** The highest number that any file has. */
  async lastNumber(): Promise<number> {
    const numbers = await Promise.all(BATCHED.map((table) => this.numbersOf(table)));
    return numbers.flat().reduce((highest, each) => Math.max(highest, each), 0);
  }

  /** Answers with its number of rows. A file that an earlier try wrote may have been loaded, so it stays. */
  async publish(table: Batched, batch: number): Promise<number> {
    const file = this.pathOf(table, batch);
    if (!(await this.numbersOf(table)).includes(batch)) {
      return this.write(file, `SELECT ${batch} AS batch, * FROM ${await this.scanOf(table)}`);
    }
    const [found] = await this.duck.run<{ rows: bigint }>(
      `SELECT count(*) AS rows FROM ${parquet(file)}`,
    );
    return Number(found?.rows);
  }

  async publishProfiles(batch: number): Promise<number> {
    const staged = await this.scanOf('profiles', { row: 'INTEGER', turn: 'INTEGER' });
    return this.write(
      this.profilesPath(),
      `SELECT ${batch} AS batch, * EXCLUDE ("row", turn) FROM ${staged} AS staged
       ANTI JOIN (SELECT "row", turn FROM ${staged} WHERE turn > 0) AS later
         ON later."row" = staged."row" AND later.turn > staged.turn
       WHERE profile_id IS NOT NULL`,
    );
  }

  async deleteBefore(batch: number): Promise<void> {
    for (const table of BATCHED) {
      for (const file of await this.filesBefore(table, batch)) await rm(file);
    }
  }

  /** Takes the imports that a batch's removals name out of the earlier files that are still here. */
  async applyUndos(batch: number): Promise<void> {
    const isUndone = `import_id IN (SELECT import_id FROM ${parquet(this.pathOf('removals', batch))})`;
    await this.dropRows(await this.filesBefore('events', batch), isUndone);
  }

  /** Takes the staged removals' people out of every file, and only then says so in a batch. */
  async publishErasures(batch: number): Promise<number> {
    const erased = `(SELECT identity_id FROM ${await this.scanOf('removals')})`;
    for (const table of ['events', 'messages'] as const) {
      await this.dropRows(await this.filesBefore(table, batch), `identity_id IN ${erased}`);
    }

    const profiles = this.profilesPath();
    const identities = `(SELECT profile_id, unnest(identity_ids) AS id FROM ${parquet(profiles)})`;
    const isErased = `profile_id IN (SELECT profile_id FROM ${identities} WHERE id IN ${erased})`;
    if (existsSync(profiles)) await this.dropRows([profiles], isErased);

    const count = await this.publish('removals', batch);
    await rm(this.stagedPath('removals'));
    return count;
  }

  private async dropRows(files: readonly string[], condition: string): Promise<void> {
    for (const file of files) {
      const rows = `FROM ${parquet(file)} WHERE`;
      const found = await this.duck.run(`SELECT 1 ${rows} ${condition} LIMIT 1`);
      if (found.length > 0) await this.write(file, `${rows} NOT coalesce(${condition}, false)`);
      await this.run.report({});
    }
  }

  private async filesBefore(table: Batched, batch: number): Promise<string[]> {
    const numbers = (await this.numbersOf(table)).filter((number) => number < batch);
    return numbers.map((number) => this.pathOf(table, number));
  }

  private async write(file: string, select: string): Promise<number> {
    const draft = path.join(this.staging, 'draft');
    const [written] = await this.duck.run<{ Count: bigint }>(
      `COPY (${select}) TO ${quoted(draft)} (FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 20480)`,
    );
    await sync(draft);
    await this.run.check();
    await rename(draft, file);
    await sync(path.dirname(file));
    return Number(written?.Count);
  }

  private async scanOf(table: TableName, more = {}): Promise<string> {
    await this.stage(table, []);
    const columns = Object.entries({ ...COLUMNS[table], ...more }).map(
      ([name, type]) => `'${name}': '${type}'`,
    );
    return `read_json(${quoted(this.stagedPath(table))}, format = 'newline_delimited',
      hive_partitioning = false, columns = {${columns}})`;
  }

  private async numbersOf(table: Batched): Promise<number[]> {
    const names = await readdir(path.join(this.root, table));
    return names.filter((name) => BATCH_FILE.test(name)).map((name) => Number.parseInt(name, 10));
  }

  private pathOf(table: Batched, batch: number): string {
    return path.join(this.root, table, `${String(batch).padStart(8, '0')}.parquet`);
  }

  private profilesPath(): string {
    return path.join(this.root, 'profiles', 'profiles.parquet');
  }

  private stagedPath(table: TableName): string {
    return path.join(this.staging, `${table}.jsonl`);
  }
}

function parquet(file: string): string {
  return `read_parquet(${quoted(file)}, hive_partitioning = false)`;
}

/** The log will say that the file is there, so it must outlast a power cut. */
async function sync(file: string): Promise<void> {
  const handle = await open(file);
  await handle.sync().finally(() => handle.close());
}
