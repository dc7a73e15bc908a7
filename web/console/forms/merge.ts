type Values = Record<string, unknown>;

const isObject = (value: unknown): value is Values =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const keysOf = (...objects: object[]) => [...new Set(objects.flatMap(Object.keys))];

export function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
  }
  if (isObject(a) && isObject(b)) return keysOf(a, b).every((key) => isSame(a[key], b[key]));
  return a === b;
}

/** Joins two edits of `base`. Where both changed a value, mine stays and its path is a clash. */
export function mergeEdits<T>(base: T, mine: T, theirs: T): { merged: T; clashes: string[] } {
  const clashes: string[] = [];

  function merge(was: unknown, my: unknown, their: unknown, path: string[]): unknown {
    if (isSame(my, was)) return their;
    if (isSame(their, was) || isSame(their, my)) return my;
    if (isObject(was) && isObject(my) && isObject(their)) {
      return Object.fromEntries(
        keysOf(my, their).map((key) => [key, merge(was[key], my[key], their[key], [...path, key])]),
      );
    }
    clashes.push(path.join('.'));
    return my;
  }

  return { merged: merge(base, mine, theirs, []) as T, clashes };
}

/** The paths at which two sets of values differ. A list is compared whole. */
export function differences(a: unknown, b: unknown, path: string[] = []): string[] {
  if (isSame(a, b)) return [];
  if (!isObject(a) || !isObject(b)) return [path.join('.')];
  return keysOf(a, b).flatMap((key) => differences(a[key], b[key], [...path, key]));
}
