import type { Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { ReadDatabase } from './database.ts';

export interface Codec<Value> {
  encode(value: Value): string | Uint8Array;
  decode(stored: never): Value;
}

export interface TableOptions<Value> {
  readonly name: string;
  readonly keyType: 'INTEGER' | 'TEXT';
  /** How many unchanged values to keep in memory. */
  readonly cacheSize?: number;
  readonly codec?: Codec<Value>;
}

const JSON_CODEC = { encode: JSON.stringify, decode: JSON.parse };

/** Values by key behind a write-back cache. Changes reach the file in key order, at each commit. */
export class Table<Key extends string | number, Value extends NonNullable<unknown>> {
  /** `undefined` marks a deletion. */
  private readonly changed = new Map<Key, Value | undefined>();
  private readonly cache: LRUCache<Key, Value>;
  private readonly codec: Codec<Value>;
  private readonly select: Statement;
  private readonly selectRange: Statement<[Key, Key], { key: Key; value: never }>;
  private readonly selectPart: Statement<[string, Key, Key], [Key, unknown]>;
  private readonly replace: Statement;
  private readonly remove: Statement;

  constructor(database: ReadDatabase, options: TableOptions<Value>) {
    const { name, keyType } = options;
    const { sql } = database;
    const layout = keyType === 'TEXT' ? 'WITHOUT ROWID' : '';
    sql.exec(`CREATE TABLE IF NOT EXISTS ${name} (key ${keyType} PRIMARY KEY, value) ${layout}`);

    this.cache = new LRUCache({ max: options.cacheSize ?? 1_000 });
    this.codec = options.codec ?? JSON_CODEC;
    this.select = sql.prepare(`SELECT value FROM ${name} WHERE key = ?`).pluck();
    this.selectRange = sql.prepare(`SELECT key, value FROM ${name} WHERE key >= ? AND key < ?`);
    this.selectPart = sql
      .prepare<[string, Key, Key], [Key, unknown]>(
        `SELECT key, value ->> ? FROM ${name} WHERE key >= ? AND key < ?`,
      )
      .raw();
    this.replace = sql.prepare(`REPLACE INTO ${name} VALUES (?, ?)`);
    this.remove = sql.prepare(`DELETE FROM ${name} WHERE key = ?`);
    database.beforeCommit(() => this.writeChanges());
  }

  get(key: Key): Value | undefined {
    if (this.changed.has(key)) return this.changed.get(key);
    const cached = this.cache.get(key);
    if (cached !== undefined) return cached;

    const stored = this.select.get(key);
    const value = stored === undefined ? undefined : this.codec.decode(stored as never);
    this.cache.set(key, value);
    return value;
  }

  /** Call it again after changing a value in place. */
  set(key: Key, value: Value): void {
    this.changed.set(key, value);
  }

  delete(key: Key): void {
    this.changed.set(key, undefined);
  }

  /** The entries from one key up to, but not at, another. It leaves the cache as it was. */
  range(from: Key, to: Key): [Key, Value][] {
    this.writeChanges();
    return this.selectRange
      .all(from, to)
      .map(({ key, value }) => [key, this.cache.peek(key) ?? this.codec.decode(value)]);
  }

  /** Like `range`, for one property of values that are stored as JSON. It decodes none. */
  propertyRange<Name extends keyof Value & string>(from: Key, to: Key, name: Name) {
    this.writeChanges();
    return this.selectPart.all(name, from, to) as [Key, Value[Name]][];
  }

  private writeChanges(): void {
    for (const key of [...this.changed.keys()].sort((a, b) => (a < b ? -1 : 1))) {
      const value = this.changed.get(key);
      if (value === undefined) this.remove.run(key);
      else this.replace.run(key, this.codec.encode(value));
      this.cache.set(key, value);
    }
    this.changed.clear();
  }
}

/** The bounds of a `range` over every text key with this prefix. */
export function withPrefix(prefix: string): [string, string] {
  return [prefix, `${prefix}\u{10ffff}`];
}
