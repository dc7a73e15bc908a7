export type Values = Record<string, unknown>;

/** The user's values over the plugins' defaults. */
export interface Config {
  /** Reads a dotted path, such as `storage.namespace`. */
  get<T = unknown>(path: string, fallback?: T): T;
}

function isPlain(value: unknown): value is Values {
  return !!value && Object.getPrototypeOf(value) === Object.prototype;
}

/** Merges plain objects deeply and changes neither. Only `undefined` gives way to what is below. */
export function merge<T>(below: T, above: unknown): T {
  if (!isPlain(below) || !isPlain(above)) return (above === undefined ? below : above) as T;

  const merged = Object.entries(above).map(([key, value]) => [key, merge(below[key], value)]);
  return { ...below, ...Object.fromEntries(merged) };
}

export function valueAt(root: unknown, path: string): unknown {
  return path.split('.').reduce((value, key) => (value as Values | undefined)?.[key], root);
}
