// Work on lists of any length, as generators that yield often so that a caller can let others in.

const STEP_ITEMS = 64;
const SORTED_AT_ONCE = 2_048;

export function* eachInSteps<T>(items: Iterable<T>, take: (item: T) => void): Generator<void> {
  let count = 0;
  for (const item of items) {
    take(item);
    if (++count % STEP_ITEMS === 0) yield;
  }
}

export function* mapInSteps<T, U>(
  items: Iterable<T>,
  convert: (item: T) => U,
): Generator<void, U[]> {
  const converted: U[] = [];
  yield* eachInSteps(items, (item) => converted.push(convert(item)));
  return converted;
}

export function* filterInSteps<T>(
  items: Iterable<T>,
  keep: (item: T) => boolean,
): Generator<void, T[]> {
  const kept: T[] = [];
  yield* eachInSteps(items, (item) => keep(item) && kept.push(item));
  return kept;
}

/** Like `toSorted`. */
export function* sortInSteps<T>(
  items: readonly T[],
  compare: (a: T, b: T) => number,
): Generator<void, T[]> {
  if (items.length <= SORTED_AT_ONCE) return items.toSorted(compare);

  const middle = items.length >> 1;
  const first = yield* sortInSteps(items.slice(0, middle), compare);
  yield;
  const second = yield* sortInSteps(items.slice(middle), compare);

  let [a, b] = [0, 0];
  return yield* mapInSteps(items, () => {
    const isFirstNext =
      b === second.length || (a < first.length && compare(first[a] as T, second[b] as T) <= 0);
    return (isFirstNext ? first[a++] : second[b++]) as T;
  });
}
