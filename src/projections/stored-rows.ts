import type { Database } from 'better-sqlite3';
import type { ReadDatabase } from './database.ts';

export const PARTITION_ROWS = 4_096;

export interface Layout {
  readonly name: string;
  readonly keyType: 'INTEGER' | 'TEXT';
  /** For personal data by row number. It spreads the rows over small tables, so `scrub` is quick. */
  readonly partitioned?: true;
}

function openTable(sql: Database, name: string, keyType: Layout['keyType']) {
  const layout = keyType === 'TEXT' ? 'WITHOUT ROWID' : '';
  sql.exec(`CREATE TABLE IF NOT EXISTS ${name} (key ${keyType} PRIMARY KEY, value) ${layout}`);

  const inRange = `FROM ${name} WHERE key >= ? AND key < ?`;
  return {
    select: sql.prepare(`SELECT value FROM ${name} WHERE key = ?`).pluck(),
    all: sql.prepare<[], unknown[]>(`SELECT key, value FROM ${name}`).raw(),
    range: sql.prepare(`SELECT key, value ${inRange}`).raw(),
    property: sql.prepare(`SELECT key, value ->> ? ${inRange}`).raw(),
    containing: sql.prepare(`SELECT key, value ${inRange} AND instr(value, ?)`).raw(),
    replace: sql.prepare(`REPLACE INTO ${name} VALUES (?, ?)`),
    remove: sql.prepare(`DELETE FROM ${name} WHERE key = ?`),
    clear: sql.prepare(`DELETE FROM ${name}`),
  };
}

type SqlTable = ReturnType<typeof openTable>;

/** Keys and values in the read models' file. A range runs from one key up to, but not at, another. */
export class StoredRows<Key extends string | number> {
  private readonly tables: SqlTable[] = [];

  constructor(
    private readonly database: ReadDatabase,
    private readonly layout: Layout,
  ) {
    this.tableAt(0);
  }

  get(key: Key): unknown {
    return this.tableOf(key).select.get(key);
  }

  put(key: Key, value: string | Uint8Array): void {
    this.tableOf(key).replace.run(key, value);
  }

  remove(key: Key): void {
    this.tableOf(key).remove.run(key);
  }

  range(from: Key, to: Key): [Key, unknown][] {
    return this.across(from, to, ({ range }) => range.all(from, to));
  }

  /** One property of values that are JSON. */
  property<Value>(from: Key, to: Key, name: string): [Key, Value][] {
    return this.across(from, to, ({ property }) => property.all(name, from, to));
  }

  containing(from: Key, to: Key, text: string): [Key, string][] {
    return this.across(from, to, ({ containing }) => containing.all(from, to, text));
  }

  /**
   * Leaves no trace of what these keys once held. When SQLite rebalances a page it can leave
   * copies of rows in the page's unused part, where `secure_delete` does not reach. Emptying a
   * table zeroes all its pages, so each table that held a key is written afresh.
   */
  scrub(keys: readonly Key[]): void {
    for (const table of new Set(keys.map((key) => this.tableOf(key)))) {
      const rows = table.all.all();
      table.clear.run();
      for (const row of rows) table.replace.run(row);
    }
    this.database.requestScrub();
  }

  private across<Row>(from: Key, to: Key, read: (table: SqlTable) => unknown[]): Row[] {
    const first = this.indexOf(from);
    const count = this.indexOf(typeof to === 'number' ? to - 1 : to) - first + 1;
    return Array.from({ length: count }, (_, n) => read(this.tableAt(first + n))).flat() as Row[];
  }

  private indexOf(key: string | number): number {
    return this.layout.partitioned ? Math.floor(Number(key) / PARTITION_ROWS) : 0;
  }

  private tableOf(key: Key): SqlTable {
    return this.tableAt(this.indexOf(key));
  }

  private tableAt(index: number): SqlTable {
    const { name, keyType, partitioned } = this.layout;
    this.tables[index] ??= openTable(
      this.database.sql,
      partitioned ? `${name}_${index}` : name,
      keyType,
    );
    return this.tables[index];
  }
}
