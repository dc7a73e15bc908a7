/** `from` is included and `to` is not, but for the last bucket's. Dates are epoch milliseconds. */
export interface Bucket {
  readonly from: number;
  readonly to: number;
  readonly count: number;
  /** It gathers the few values that lie far out, and is wider than the others. */
  readonly isTail?: true;
}

/** The part of all values that a tail may hold. */
const TAIL_SHARE = 0.02;
const TAILS_FROM = { values: 10, buckets: 5 };
const SAMPLE_SIZE = 10_000;

/** The range to spread the buckets over. It leaves out an end that would more than double it. */
function bodyOf(values: Float64Array, min: number, max: number): [low: number, high: number] {
  const size = Math.min(values.length, SAMPLE_SIZE);
  const sample = Float64Array.from(
    { length: size },
    (_, index) => values[Math.floor((index * values.length) / size)] as number,
  ).sort();

  const outer = Math.ceil(size * TAIL_SHARE);
  const [low = min, high = max] = [sample[outer], sample[size - 1 - outer]];
  if (low === high) return [min, max];
  return [low - min > high - low ? low : min, max - high > high - low ? high : max];
}

function extentOf(values: Float64Array) {
  let [min, max, allWhole] = [Infinity, -Infinity, true];
  for (const value of values) {
    min = Math.min(min, value);
    max = Math.max(max, value);
    allWhole &&= Number.isSafeInteger(value);
  }
  return { min, max, allWhole };
}

/** The least of 1, 2, 5, 10, 20 and so on, or of their fractions, that is as wide. */
function roundWidth(atLeast: number): number {
  const power = 10 ** Math.floor(Math.log10(atLeast));
  return ([1, 2, 5].find((each) => each * power >= atLeast) ?? 10) * power;
}

/** Only those that hold `fewest` values. Their edges are round, so that none is someone's own value. */
export function crowdedBuckets(values: Float64Array, most: number, fewest: number): Bucket[] {
  const { min, max, allWhole } = extentOf(values);
  const [low, high] = bodyOf(values, min, max);
  const room = Math.max(1, most - 1);
  const width = roundWidth(Math.max(high / room - low / room, Number(allWhole)) || 1);
  const exact = (number: number) => Number(number.toPrecision(15));

  const first = Math.floor(exact(low / width));
  const edges = Array.from({ length: most + 1 }, (_, index) => exact((first + index) * width));
  const counts = new Uint32Array(most);
  for (const value of values) {
    // Dividing can put a value that is on an edge a hair under it.
    const guess = Math.floor(value / width) - first;
    const index = value >= (edges[guess + 1] ?? Infinity) ? guess + 1 : guess;
    if (index >= 0 && index < most) counts[index] = (counts[index] ?? 0) + 1;
  }

  return Array.from(counts, (count, index) => ({
    from: edges[index] as number,
    to: edges[index + 1] as number,
    count,
  })).filter(({ count }) => count >= fewest);
}

/** Buckets of equal width. A few outliers get one of their own, so as not to squeeze the rest. */
export function bucketsOf(values: Float64Array, most: number): Bucket[] {
  const { min, max, allWhole } = extentOf(values);
  const mayHaveTails = values.length >= TAILS_FROM.values && most >= TAILS_FROM.buckets;
  const [low, high] = mayHaveTails ? bodyOf(values, min, max) : [min, max];
  const room = most - Number(low > min) - Number(high < max);

  // Whole numbers get whole buckets, or some buckets would span more of them than others.
  const width = allWhole ? Math.ceil((high - low + 1) / room) : high / room - low / room;
  const indexOf = (value: number) => Math.min(room - 1, Math.floor((value - low) / width) || 0);
  const counts = new Uint32Array(indexOf(high) + 1);
  const end = low + counts.length * width;

  let [below, above] = [0, 0];
  for (const value of values) {
    if (value < low) below += 1;
    else if (high < max && value >= end) above += 1;
    else counts[indexOf(value)] = (counts[indexOf(value)] ?? 0) + 1;
  }

  const tail = (from: number, to: number, count: number): Bucket[] =>
    count > 0 ? [{ from, to, count, isTail: true }] : [];
  const body = Array.from(counts, (count, index) => ({
    from: low + index * width,
    to: low + (index + 1) * width,
    count,
  }));
  return [...tail(min, low, below), ...body, ...tail(end, max, above)];
}
