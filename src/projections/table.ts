import { LRUCache } from 'lru-cache';
import type { ReadDatabase } from './database.ts';
import { ProbationCache } from './probation-cache.ts';
import { type Layout, StoredRows } from './stored-rows.ts';

export interface Codec<Value> {
  encode(value: Value): string | Uint8Array;
  decode(stored: never): Value;
}

export interface TableOptions<Value> extends Layout {
  /** How many unchanged values to keep in memory. */
  readonly cacheSize?: number;
  /** Its values take much memory, so only those that are used again and again are kept. */
  readonly isBulky?: true;
  readonly codec?: Codec<Value>;
}

const JSON_CODEC = { encode: JSON.stringify, decode: JSON.parse };

/** Values by key behind a write-back cache. Changes reach the file in key order, by each commit. */
export class Table<Key extends string | number, Value extends NonNullable<unknown>> {
  /** `undefined` marks a deletion. */
  private changed = new Map<Key, Value | undefined>();
  private readonly cache: LRUCache<Key, Value> | ProbationCache<Key, Value>;
  private readonly encode: Codec<Value>['encode'];
  private readonly decode: (stored: unknown) => Value;
  private readonly stored: StoredRows<Key>;

  constructor(database: ReadDatabase, options: TableOptions<Value>) {
    const { cacheSize: max = 1_000, isBulky } = options;
    this.cache = isBulky ? new ProbationCache(max) : new LRUCache({ max });
    const { encode, decode } = options.codec ?? JSON_CODEC;
    this.encode = encode;
    this.decode = (stored) => database.guard.run(() => decode(stored as never));
    this.stored = new StoredRows(database, options);
    database.beforeCommit(() => this.writeChanges());
  }

  get(key: Key): Value | undefined {
    if (this.changed.has(key)) return this.changed.get(key);
    const cached = this.cache.get(key);
    if (cached !== undefined) return cached;

    const value = this.load(key);
    this.cache.set(key, value);
    return value;
  }

  /** Like `get`, but it leaves the cache as it was. Do not change the value. */
  peek(key: Key): Value | undefined {
    if (this.changed.has(key)) return this.changed.get(key);
    return this.cache.peek(key) ?? this.load(key);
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
    return this.stored
      .range(from, to)
      .map(([key, value]) => [key, this.cache.peek(key) ?? this.decode(value)]);
  }

  /** Like `range`, for one property of values that are stored as JSON. It decodes none. */
  propertyRange<Name extends keyof Value & string>(from: Key, to: Key, name: Name) {
    this.writeChanges();
    return this.stored.property<Value[Name]>(from, to, name);
  }

  /** Writes the changes ahead of the commit. No value may be in the middle of a change. */
  writeIfOver(count: number): void {
    if (this.changed.size > count) this.writeChanges();
  }

  /** Leaves no trace in the file of what these keys once held. */
  scrub(keys: readonly Key[]): void {
    this.writeChanges();
    this.stored.scrub(keys);
  }

  private load(key: Key): Value | undefined {
    const stored = this.stored.get(key);
    return stored === undefined ? undefined : this.decode(stored);
  }

  private writeChanges(): void {
    for (const key of [...this.changed.keys()].sort((a, b) => (a < b ? -1 : 1))) {
      const value = this.changed.get(key);
      if (value === undefined) this.stored.remove(key);
      else this.stored.put(key, this.encode(value));
      this.cache.set(key, value);
    }
    // `clear` would leave the values reachable from the old generation, and so promote them.
    if (this.changed.size > 0) this.changed = new Map();
  }
}

/** The bounds of a `range` over every text key with this prefix. */
export function withPrefix(prefix: string): [string, string] {
  return [prefix, `${prefix}\u{10ffff}`];
}
