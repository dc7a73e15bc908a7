import path from 'node:path';
import type { EventRow } from '../../domain/report/event-rows.ts';
import { type Duck, jsonForDuck, quoted } from './duck.ts';
import type { EventFile, Folder, TableFiles } from './files.ts';
import type { OwnedSpan } from './pending-work.ts';
import { Query } from './sql/query.ts';

/** A smaller file is written again with the next rows, so that there are few. */
const FILE_ROWS_MIN = 100_000;

const COLUMNS = {
  kind: 'VARCHAR',
  type: 'VARCHAR',
  name: 'VARCHAR',
  time: 'BIGINT',
  statements: 'VARCHAR[]',
  orderId: 'VARCHAR',
  currency: 'VARCHAR',
  units: 'DOUBLE',
  sender: 'VARCHAR',
  runId: 'VARCHAR',
} satisfies Record<keyof EventRow, string>;

const ROW_SHAPE = JSON.stringify([{ span: 'VARCHAR', edition: 'BIGINT', row: COLUMNS }]);
const OWNER_SHAPE = JSON.stringify([{ person: 'INTEGER', since: 'BIGINT', spans: 'VARCHAR[][]' }]);
const FRESH = `CREATE OR REPLACE TABLE fresh (span UBIGINT, edition BIGINT,
  ${Object.entries(COLUMNS).map(([name, type]) => `"${name}" ${type}`)})`;
const IS_OWNED = 'ON stored.span = owners.span AND stored.edition >= owners.since';

export function encodeRow(span: string, edition: number, row: EventRow): string {
  return jsonForDuck({ span, edition, row });
}

/** With `since`, the person's earlier rows no longer count. */
export function encodeOwner(person: number, spans: readonly OwnedSpan[], since?: number): string {
  return JSON.stringify({ person, since, spans });
}

/**
 * Rows are only ever added: to `fresh`, and from there to files. Each names a span, and `owners`
 * says whose that is now and from which edition on its rows count. `events` joins the two.
 */
export class Tables {
  freshRows = 0;

  private constructor(
    readonly duck: Duck,
    private readonly folder: Folder,
    private files: TableFiles,
  ) {}

  static async open(duck: Duck, folder: Folder, files: TableFiles): Promise<Tables> {
    const tables = new Tables(duck, folder, files);
    await duck.run(`
      CREATE TABLE owners (span UBIGINT, person INTEGER, "first" UBIGINT, since BIGINT);
      CREATE TABLE touched (person INTEGER);
      ${FRESH}`);
    if (files.owners) await duck.run(`INSERT INTO owners FROM ${tables.scanOf([files.owners])}`);
    await tables.defineViews();
    return tables;
  }

  async addRows(encoded: readonly string[]): Promise<void> {
    const query = new Query();
    const rows = `from_json(${query.text(`[${encoded}]`)}, '${ROW_SHAPE}')`;
    await this.duck.run(
      `INSERT INTO fresh SELECT md5_number_lower(given.span), given.edition, unnest(given.row)
       FROM (SELECT unnest(${rows}) AS given)`,
      query,
    );
    this.freshRows += encoded.length;
  }

  /** Holds people's spans until `replaceOwners`. Of two words on one person, the later counts. */
  async stageOwners(encoded: readonly string[], order: number): Promise<void> {
    const query = new Query();
    const people = `from_json(${query.text(`[${encoded}]`)}, '${OWNER_SHAPE}')`;
    await this.duck.run(`CREATE TABLE IF NOT EXISTS staged
      (turn BIGINT, person INTEGER, since BIGINT, spans VARCHAR[][])`);
    await this.duck.run(
      `INSERT INTO staged SELECT ${order} + place, unnest(given)
       FROM (SELECT unnest(list) AS given, generate_subscripts(list, 1) AS place
             FROM (SELECT ${people} AS list))`,
      query,
    );
  }

  /**
   * An id can be given out again, so a span that is new counts only from `newSince` on. One that
   * its person has lost is kept without an owner, for whoever comes later with it.
   */
  async replaceOwners(newSince: number): Promise<void> {
    await this.duck.run(`
      CREATE TABLE incoming AS
        WITH named AS (
          SELECT md5_number_lower(span[1]) AS span, md5_number_lower(span[2]) AS "first",
            person, since, turn, last_turn
          FROM (SELECT person, since, turn, last_turn, unnest(spans) AS span
                FROM (SELECT *, max(turn) OVER (PARTITION BY person) AS last_turn FROM staged))
        ), latest AS (
          SELECT span, arg_max(person, turn) AS person, arg_max("first", turn) AS "first",
            max(since) AS since
          FROM named GROUP BY span HAVING arg_max(turn = last_turn, turn)
        )
        SELECT latest.span, latest.person, latest."first",
          coalesce(latest.since, owners.since, ${newSince}) AS since
        FROM latest LEFT JOIN owners USING (span, "first");
      DELETE FROM owners WHERE span IN (SELECT span FROM incoming);
      UPDATE owners SET person = NULL WHERE person IN (SELECT person FROM staged);
      INSERT INTO owners FROM incoming;
      INSERT INTO touched SELECT person FROM staged WHERE since IS NULL;
      DROP TABLE incoming;
      DROP TABLE staged`);
  }

  async dropUnowned(): Promise<void> {
    await this.duck.run('DELETE FROM owners WHERE person IS NULL');
  }

  /** Has `takeTangled` look at the people who have an order in these editions. */
  async touchBuyers(first: number, last: number): Promise<void> {
    await this.duck.run(`
      INSERT INTO touched SELECT person FROM owners SEMI JOIN (
        FROM fresh WHERE orderId IS NOT NULL AND edition BETWEEN ${first} AND ${last}
      ) USING (span)`);
  }

  /** Of the people who changed, those who have an order whose statements were read apart. */
  async takeTangled(): Promise<number[]> {
    const found = await this.duck.run<{ person: number }>(`
      SELECT DISTINCT person FROM stored
      JOIN (FROM owners SEMI JOIN touched USING (person)) AS owners ${IS_OWNED}
      WHERE orderId IS NOT NULL
      GROUP BY person, orderId HAVING min(edition) < max(edition)`);
    await this.duck.run('CREATE OR REPLACE TABLE touched (person INTEGER)');
    return found.map(({ person }) => person);
  }

  /**
   * Writes what is in memory to new files, and answers with all that make up the table now.
   * With `purges`, no row that has stopped counting is left in any of them.
   */
  async save(purges: boolean): Promise<TableFiles> {
    const spent = purges ? await this.filesWithDeadRows() : [];
    const small = this.files.events.filter(({ rows }) => rows < FILE_ROWS_MIN);
    const events: EventFile[] = [];

    for (const file of this.files.events.filter((each) => !small.includes(each))) {
      if (!spent.includes(file.name)) events.push(file);
      else events.push(await this.writeLiveRows(`FROM ${this.scanOf([file.name])}`));
    }
    events.push(await this.writeLiveRows(this.withFresh(small)));
    const owners = await this.folder.add('owners', async (file) => {
      await this.duck.run(`COPY owners TO ${quoted(file)} (FORMAT parquet)`);
    });

    this.files = { events: events.filter(({ rows }) => rows > 0), owners };
    this.freshRows = 0;
    // Deleted rows hold their memory until the table is made anew.
    await this.duck.run(`${FRESH}; CREATE OR REPLACE TABLE owners AS FROM owners`);
    await this.defineViews();
    return this.files;
  }

  private async filesWithDeadRows(): Promise<string[]> {
    if (this.files.events.length === 0) return [];
    const scan = this.scanOf(this.files.events.map(({ name }) => name));
    const found = await this.duck.run<{ file: string }>(`
      SELECT DISTINCT file FROM (SELECT span, edition, filename AS file FROM ${scan}) AS stored
      ANTI JOIN owners ${IS_OWNED}`);
    return found.map(({ file }) => path.basename(file));
  }

  private async writeLiveRows(source: string): Promise<EventFile> {
    let rows = 0;
    const name = await this.folder.add('events', async (file) => {
      // In order of name, so that a question about one event decodes few of the others.
      const [written] = await this.duck.run<{ Count: bigint }>(`
        COPY (FROM (${source}) AS stored SEMI JOIN owners ${IS_OWNED} ORDER BY name, time)
        TO ${quoted(file)} (FORMAT parquet, ROW_GROUP_SIZE 20480)`);
      rows = Number(written?.Count);
    });
    return { name, rows };
  }

  private scanOf(names: readonly string[]): string {
    const paths = names.map((name) => quoted(this.folder.pathOf(name)));
    return `read_parquet([${paths}], hive_partitioning = false)`;
  }

  private withFresh(files: readonly EventFile[]): string {
    if (files.length === 0) return 'FROM fresh';
    return `FROM fresh UNION ALL FROM ${this.scanOf(files.map(({ name }) => name))}`;
  }

  private async defineViews(): Promise<void> {
    await this.duck.run(`
      CREATE OR REPLACE VIEW stored AS ${this.withFresh(this.files.events)};
      CREATE OR REPLACE VIEW events AS
        SELECT owners.person, stored.* FROM stored JOIN owners ${IS_OWNED}`);
  }
}
