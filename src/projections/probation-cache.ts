import { LRUCache } from 'lru-cache';

/** Twice this is about as many as are loaded between two collections of young garbage. */
const GENERATION_SIZE = 40;

/**
 * A cache for large values, which keeps one only if it is wanted again after it was let go. Most
 * are wanted once. Kept any longer they would outlive the young generation, and the full garbage
 * collections that they then cause hold up every request.
 */
export class ProbationCache<Key extends string | number, Value extends NonNullable<unknown>> {
  private readonly kept: LRUCache<Key, Value>;
  private readonly seen: LRUCache<Key, true>;
  // These are dropped whole. A long-lived map's discarded tables would keep its old values alive.
  private newer = new Map<Key, Value | undefined>();
  private older = new Map<Key, Value | undefined>();
  private ageing: NodeJS.Immediate | undefined;

  constructor(max: number) {
    this.kept = new LRUCache({ max });
    this.seen = new LRUCache({ max });
  }

  get(key: Key): Value | undefined {
    return this.newer.get(key) ?? this.older.get(key) ?? this.kept.get(key);
  }

  peek(key: Key): Value | undefined {
    return this.newer.get(key) ?? this.older.get(key) ?? this.kept.peek(key);
  }

  /** `undefined` removes the key. */
  set(key: Key, value: Value | undefined): void {
    if (this.newer.has(key)) this.newer.set(key, value);
    else if (this.older.has(key)) this.older.set(key, value);
    else if (this.seen.has(key) || this.kept.has(key)) this.kept.set(key, value);
    else this.admit(key, value);
  }

  private admit(key: Key, value: Value | undefined): void {
    this.newer.set(key, value);
    this.seen.set(key, true);
    if (this.newer.size < GENERATION_SIZE) return;

    // Not at once: work that is under way may change a value in place, and must get that same one.
    this.ageing ??= setImmediate(() => {
      this.ageing = undefined;
      this.older = this.newer;
      this.newer = new Map();
    });
  }
}
