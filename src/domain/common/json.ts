export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json;
}

/** Why `JSON.parse` failed, without the text that it quotes, which may hold a key or an address. */
export function jsonProblem(error: unknown): string {
  return (error as Error).message.replace(/(^|, )(\.{3})?".*$/s, '') || 'Unexpected text';
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a user-chosen key without meeting `constructor` or `__proto__` on the prototype. */
export function ownValue(object: JsonObject, key: string): Json | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Objects merge key by key; anything else in `override`, lists included, replaces the base. */
export function deepMerge(base: JsonObject, override: JsonObject): JsonObject {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(override)) {
    const existing = merged.get(key);
    const bothObjects = isJsonObject(existing) && isJsonObject(value);
    merged.set(key, bothObjects ? deepMerge(existing, value) : value);
  }
  return Object.fromEntries(merged);
}

/** Stops at `levels`, so a hostile depth cannot overflow the stack. */
export function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  return Object.values(value).some((child) => nestsDeeperThan(child, levels - 1));
}

/** With this prototype, `__proto__` is a key like any other. With none, an object is slow. */
const NO_KEYS = Object.create(null);

/** JSON with sorted keys: equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(withSortedKeys(value));
}

function withSortedKeys(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (value instanceof Date) return value;

  const sorted: Record<string, unknown> = Object.create(NO_KEYS);
  for (const key of Object.keys(value).sort()) {
    sorted[key] = withSortedKeys((value as JsonObject)[key]);
  }
  return sorted;
}

export function sameJson(a: unknown, b: unknown): boolean {
  return a === b || canonicalJson(a) === canonicalJson(b);
}
