import { CalendarDay, dayInUtc } from '../../common/calendar-day.ts';
import type { FieldValue, Scalar } from '../../common/field.ts';
import type { Instant } from '../../common/time.ts';
import type { Bitset } from './bitset.ts';
import { DictionaryLane } from './dictionary-lane.ts';
import { NumberLane } from './number-lane.ts';

/** A question for every value of a column. */
export interface Probe<Value = FieldValue> {
  accepts(value: Value): boolean;
  /** The only numbers, and the only times, at which the answer can differ from the one below. */
  readonly numberCuts: readonly number[];
  readonly dateCuts: readonly Instant[];
  /** It asks about a map's values, not its keys. */
  readonly readsEntries: boolean;
}

const EARLIEST_DATE = -8.64e15;

/** One scalar a row. Each type has its own lane, which takes no memory until it is used. */
export class ScalarLanes {
  readonly numbers = new NumberLane();
  readonly dates = new NumberLane();
  /** For the dates that are calendar days: when that day starts in UTC. */
  readonly days = new NumberLane();
  readonly words = new DictionaryLane();

  get bytes(): number {
    return this.numbers.bytes + this.dates.bytes + this.days.bytes + this.words.bytes;
  }

  get(row: number): Scalar | undefined {
    const instant = this.dates.get(row);
    if (instant === undefined) return this.numbers.get(row) ?? this.words.get(row);

    const day = this.days.get(row);
    return day === undefined ? new Date(instant) : new CalendarDay(dayInUtc(day), instant);
  }

  set(row: number, value: Scalar | undefined): void {
    const isWord = typeof value === 'string' || typeof value === 'boolean';
    this.numbers.set(row, typeof value === 'number' ? value : undefined);
    this.dates.set(row, value instanceof Date ? value.getTime() : undefined);
    this.days.set(row, value instanceof CalendarDay ? Date.parse(value.text) : undefined);
    this.words.set(row, isWord ? value : undefined);
  }

  pack(rows: Uint32Array) {
    return {
      numbers: this.numbers.pack(rows),
      dates: this.dates.pack(rows),
      days: this.days.pack(rows),
      words: this.words.pack(rows),
    };
  }

  unpack(first: number, packed: ReturnType<ScalarLanes['pack']>): void {
    this.numbers.unpack(first, packed.numbers);
    this.dates.unpack(first, packed.dates);
    this.days.unpack(first, packed.days);
    this.words.unpack(first, packed.words);
  }

  select({ accepts, numberCuts, dateCuts }: Probe<Scalar>, into: Bitset): void {
    this.numbers.select([-Number.MAX_VALUE, ...numberCuts], accepts, into);
    this.dates.select([EARLIEST_DATE, ...dateCuts], (at) => accepts(new Date(at)), into);
    this.words.select(accepts, into);
  }
}
