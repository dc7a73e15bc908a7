import type { FieldValue } from '../common/field.ts';
import type { Json } from '../common/json.ts';

/** The variables that a template can read. */
export type Scope = Readonly<Record<string, unknown>>;

/**
 * A field is both `{{ firstName }}` and `{{ profile.firstName }}`, and a dotted name nests.
 * `extras`, such as `unsubscribeUrl` or `cart`, win over a field of the same name.
 */
export function profileScope(
  fields: Iterable<readonly [string, FieldValue | Json]>,
  extras: Scope = {},
): Scope {
  const root = new Map<string, unknown>();
  for (const [name, value] of fields) place(root, name.split('.'), value);

  const profile = toObject(root);
  return { ...profile, profile, ...extras };
}

function place(parent: Map<string, unknown>, [key = '', ...rest]: string[], value: unknown): void {
  if (rest.length === 0) {
    parent.set(key, value);
    return;
  }
  // A copy, since the map may be the profile's own.
  const existing = parent.get(key);
  const child = new Map<string, unknown>(existing instanceof Map ? existing : []);
  parent.set(key, child);
  place(child, rest, value);
}

function toObject(map: ReadonlyMap<string, unknown>): Scope {
  return Object.fromEntries([...map].map(([key, value]) => [key, toPlain(value)]));
}

function toPlain(value: unknown): unknown {
  if (value instanceof Set) return [...value];
  return value instanceof Map ? toObject(value) : value;
}
