import { CalendarDay, dayInUtc } from '../../common/calendar-day.ts';
import type { FieldDefinition, FieldValue, Scalar } from '../../common/field.ts';
import { booleanIn, numberIn as numberOf } from '../../rules/term.ts';
import {
  type Cell,
  earliest,
  entriesIn,
  latest,
  latestIn,
  max,
  min,
  numberIn,
  type Stamp,
  setItem,
  sum,
  table,
} from '../cells.ts';
import type { Reading } from '../fields.ts';
import { fromUnits, toUnits } from '../money.ts';
import type { Aggregate, Formula } from './computed-field.ts';

/** Marks a date as a calendar day. Times are whole milliseconds, and the order stays the same. */
const DAY_MARK_MS = 0.5;

/** What one event adds to a formula. Dates are in milliseconds, and an amount may name its currency. */
export type Sample = readonly [
  value: string | number | boolean,
  key: string,
  ...currency: string[],
];

interface Aggregator {
  cellOf(sample: Sample, stamp: Stamp): Cell;
  read(
    cell: Cell,
    formula: Formula,
    reading: Pick<Reading, 'valuesMax' | 'account'>,
  ): FieldValue | undefined;
  /** The field's type, unless it is that of the values. */
  readonly shape?: Omit<FieldDefinition, 'name'>;
}

const addUp: Aggregator['cellOf'] = ([value], { at }) => sum(toUnits(Number(value)), at);
const totalIn = (cell: Cell) => fromUnits(numberIn(cell) ?? 0);

const TOTAL: Aggregator = {
  cellOf: addUp,
  read: totalIn,
  shape: { type: 'number', zeroWhenAbsent: true },
};

function readOne(
  cell: Cell,
  { valueType }: Formula,
  { account }: Pick<Reading, 'account'>,
): Scalar {
  const value = (numberIn(cell) ?? latestIn(cell)) as Sample[0];
  if (valueType !== 'date') return value;

  const time = Number(value);
  return Number.isInteger(time)
    ? new Date(time)
    : CalendarDay.inZone(dayInUtc(time - DAY_MARK_MS), account.timeZone);
}

export const AGGREGATORS: Readonly<Record<Aggregate, Aggregator>> = {
  COUNT: TOTAL,
  SUM: TOTAL,
  MIN: { cellOf: ([value], { at }) => min(Number(value), at), read: readOne },
  MAX: { cellOf: ([value], { at }) => max(Number(value), at), read: readOne },
  FIRST: { cellOf: ([value], stamp) => earliest(value, stamp), read: readOne },
  LATEST: { cellOf: ([value], stamp) => latest(value, stamp), read: readOne },
  SET: {
    cellOf: ([value], { at }) => setItem(String(value), at),
    read: (cell, _formula, { valuesMax }) => new Set(entriesIn(cell, valuesMax).keys()),
    shape: { type: 'set' },
  },
  MAP: {
    cellOf: (sample, stamp) => table(sample[1], addUp(sample, stamp)),
    read: (cell, _formula, { valuesMax }) =>
      new Map([...entriesIn(cell, valuesMax)].map(([key, entry]) => [key, totalIn(entry)])),
    shape: { type: 'map', valueType: 'number', zeroWhenAbsent: true },
  },
};

/** A list gives each of its items. What cannot be read as the type gives nothing. */
export function valuesAs(type: Formula['valueType'], sent: FieldValue | undefined): Sample[0][] {
  const values: unknown[] = sent instanceof Set ? [...sent] : [sent];
  return values.flatMap((value) => CONVERTERS[type](value) ?? []);
}

// Beyond it, a sum could reach infinity, which JSON cannot hold.
const MAGNITUDE_MAX = 1e18;

const CONVERTERS: Record<Formula['valueType'], (value: unknown) => Sample[0] | undefined> = {
  boolean: booleanIn,
  date(value) {
    if (value instanceof CalendarDay) return Date.parse(value.text) + DAY_MARK_MS;
    return value instanceof Date ? value.getTime() : undefined;
  },
  number(value) {
    const number = numberOf(value);
    return number !== undefined && Math.abs(number) < MAGNITUDE_MAX ? number : undefined;
  },
  text(value) {
    if (value instanceof Date) return value.toISOString();
    return value === undefined || typeof value === 'object' ? undefined : String(value);
  },
};
