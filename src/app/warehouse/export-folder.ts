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
      path.join(this.root, 'profiles', 'profiles.parquet'),
      `SELECT ${batch} AS batch, * EXCLUDE ("row", turn) FROM ${staged} AS staged
       ANTI JOIN (SELECT "row", turn FROM ${staged} WHERE turn > 0) AS later
         ON later."row" = staged."row" AND later.turn > staged.turn
       WHERE profile_id IS NOT NULL`,
    );
  }

  async deleteBefore(batch: number): Promise<void> {
    for (const table of BATCHED) {
      for (const number of await this.numbersOf(table)) {
        if (number < batch) await rm(this.pathOf(table, number));
      }
    }
  }

  /** Takes the rows that a batch's removals name out of the earlier files that are still here. */
  async applyRemovals(batch: number): Promise<void> {
    const removals = parquet(this.pathOf('removals', batch));
    const isNamed = (column: string) =>
      `coalesce(${column} IN (SELECT ${column} FROM ${removals}), false)`;
    const conditions = {
      events: `${isNamed('identity_id')} OR ${isNamed('import_id')}`,
      messages: isNamed('identity_id'),
    };

    for (const table of ['events', 'messages'] as const) {
      for (const number of (await this.numbersOf(table)).filter((each) => each < batch)) {
        const file = this.pathOf(table, number);
        const rows = `FROM ${parquet(file)} WHERE`;
        const found = await this.duck.run(`SELECT 1 ${rows} ${conditions[table]} LIMIT 1`);
        if (found.length > 0) await this.write(file, `${rows} NOT (${conditions[table]})`);
        await this.run.report({});
      }
    }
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
