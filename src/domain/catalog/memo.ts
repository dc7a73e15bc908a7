/** Remembers what was derived from an immutable object for as long as that object lives. */
export function memoized<Source extends object, T>(derive: (source: Source) => T) {
  const results = new WeakMap<Source, { value: T }>();

  return (source: Source): T => {
    const known = results.get(source);
    if (known) return known.value;

    const value = derive(source);
    results.set(source, { value });
    return value;
  };
}
