import type { Scalar } from '../../common/field.ts';
import type { Population } from '../share.ts';
import { type Bitset, countRows, forEachRow, intersect } from './bitset.ts';
import { type Bucket, bucketsOf, crowdedBuckets } from './buckets.ts';
import { Column } from './column.ts';
import type { NumberLane } from './number-lane.ts';

export interface ValueCount {
  readonly value: Scalar;
  readonly count: number;
}

export interface Histogram {
  readonly type: 'number' | 'date';
  readonly buckets: readonly Bucket[];
}

type IsWanted = (value: Scalar) => boolean;

/** Keeps the most frequent values, and equally frequent ones in ascending order. */
class Ranking {
  readonly top: ValueCount[] = [];

  constructor(
    private readonly limit: number,
    private readonly isWanted: IsWanted = () => true,
  ) {}

  readonly offer = (value: Scalar, count: number): void => {
    const outranks = (other: ValueCount) =>
      count > other.count || (count === other.count && value < other.value);

    const last = this.top[this.limit - 1];
    if ((last && !outranks(last)) || !this.isWanted(value)) return;

    const position = this.top.findIndex(outranks);
    this.top.splice(position < 0 ? this.top.length : position, 0, { value, count });
    if (this.top.length > this.limit) this.top.pop();
  };
}

function rowsOf(column: Column, within: Bitset | undefined): Bitset {
  return within ? intersect(column.present.slice(), within) : column.present;
}

function valuesIn(lane: NumberLane, rows: Bitset): Float64Array {
  if (lane.bytes === 0) return new Float64Array(0);

  const values = new Float64Array(countRows(rows));
  let length = 0;
  forEachRow(rows, (row) => {
    const value = lane.get(row);
    if (value !== undefined) values[length++] = value;
  });
  return values.subarray(0, length);
}

function tally(values: Float64Array, visit: (value: number, count: number) => void): void {
  let start = 0;
  values.sort().forEach((value, index) => {
    if (values[index + 1] === value) return;
    visit(value, index + 1 - start);
    start = index + 1;
  });
}

export function populationOf(column = new Column(), within?: Bitset): Population {
  const rows = rowsOf(column, within);
  const { numbers, dates } = column.scalars;
  return { numbers: valuesIn(numbers, rows), dates: valuesIn(dates, rows) };
}

/** How many rows have a value. */
export function coverage(column: Column, within?: Bitset): number {
  return countRows(rowsOf(column, within));
}

function tallyValues(column: Column, rows: Bitset, offer: Ranking['offer']): void {
  const { numbers, dates, words } = column.scalars;

  // A text can be one row's whole value and an item in another's set.
  const items = new Map<Scalar, number>();
  column.sets.tally(rows, (item, count) => items.set(item, count));
  words.tally(rows, (word, count) => {
    offer(word, count + (items.get(word) ?? 0));
    items.delete(word);
  });
  for (const [item, count] of items) offer(item, count);

  tally(valuesIn(numbers, rows), offer);
  const days = calendarDaysIn(column, rows);
  tally(valuesIn(dates, rows), (instant, count) =>
    offer(days.get(instant) ?? new Date(instant), count),
  );
}

/** Dates are tallied by their time alone, so a row that holds one says whether it is a day. */
function calendarDaysIn({ scalars }: Column, rows: Bitset): Map<number, Scalar | undefined> {
  const days = new Map<number, Scalar | undefined>();
  if (scalars.days.bytes === 0) return days;

  forEachRow(rows, (row) => {
    const instant = scalars.days.get(row) === undefined ? undefined : scalars.dates.get(row);
    if (instant !== undefined && !days.has(instant)) days.set(instant, scalars.get(row));
  });
  return days;
}

/** The most frequent scalars and set items, each with the number of rows that hold it. */
export function topValues(
  column: Column,
  limit: number,
  within?: Bitset,
  isWanted?: IsWanted,
): ValueCount[] {
  const { top, offer } = new Ranking(limit, isWanted);
  tallyValues(column, rowsOf(column, within), offer);
  return top;
}

/** The most frequent keys of a map field, each with the number of rows that have it. */
export function mapKeys(
  column: Column,
  limit: number,
  within?: Bitset,
  isWanted?: IsWanted,
): ValueCount[] {
  const { top, offer } = new Ranking(limit, isWanted);
  column.maps.tally(rowsOf(column, within), offer);
  return top;
}

/** Buckets over the column's numbers, or over its dates if it has more of those. */
export function histogram(
  column: Column,
  bucketsMax: number,
  within?: Bitset,
  fewest = 1,
): Histogram | undefined {
  const { numbers, dates } = populationOf(column, within);
  const type = dates.length > numbers.length ? 'date' : 'number';
  const values = type === 'date' ? dates : numbers;
  if (values.length < fewest) return undefined;

  const buckets =
    fewest > 1 ? crowdedBuckets(values, bucketsMax, fewest) : bucketsOf(values, bucketsMax);
  return { type, buckets };
}

/** `sd` is the standard deviation of these `n` numbers, taken as the whole population. */
export type Spread = Readonly<Record<'n' | 'min' | 'max' | 'mean' | 'sd', number>>;

export interface Summary {
  readonly present: number;
  /** How many different values, set items and map keys there are. */
  readonly distinct: number;
  readonly top: readonly ValueCount[];
  readonly numbers?: Spread;
  readonly histogram?: Histogram;
}

function spreadOf(values: Float64Array): Spread | undefined {
  const n = values.length;
  if (n === 0) return undefined;

  const mean = values.reduce((sum, value) => sum + value) / n;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const min = values.reduce((a, b) => Math.min(a, b));
  const max = values.reduce((a, b) => Math.max(a, b));
  return { n, min, max, mean, sd: Math.sqrt(squares / n) };
}

/** `limit` bounds both the values that are listed and the buckets. */
export function summarize(column: Column, limit: number, within?: Bitset): Summary {
  const rows = rowsOf(column, within);
  const { top, offer } = new Ranking(limit);
  let distinct = 0;
  const visit = (value: Scalar, count: number) => {
    distinct += 1;
    offer(value, count);
  };
  tallyValues(column, rows, visit);
  column.maps.tally(rows, visit);

  const numbers = spreadOf(valuesIn(column.scalars.numbers, rows));
  const present = countRows(rows);
  return { present, distinct, top, numbers, histogram: histogram(column, limit, within) };
}
