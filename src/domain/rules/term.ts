import type { Scalar } from '../common/field.ts';
import { parseIsoTime } from '../common/time.ts';
import { Moment } from './moment.ts';
import type { Literal } from './rule.ts';

/** What a value is compared with, in every reading it has: "4" is both text and a number. */
export interface Term {
  readonly source: Scalar;
  readonly number: number | undefined;
  readonly boolean: boolean | undefined;
  readonly moment: Moment | undefined;
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** From March 1973. A smaller number is never taken for a date, so `> 5` matches no date. */
const EPOCH_MS = { min: 1e11, max: 8e15 };

export function numberIn(value: unknown): number | undefined {
  const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

export function booleanIn(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (typeof value !== 'string' || value.length > 'false'.length) return undefined;

  const word = value.toLowerCase();
  return word === 'true' || word === 'false' ? word === 'true' : undefined;
}

/** The time that a profile's value stands for: a date, or ISO text such as a set's item. */
export function instantIn(value: unknown, timeZone: string): number | undefined {
  if (value instanceof Date) return value.getTime();
  return typeof value === 'string' ? parseIsoTime(value, timeZone) : undefined;
}

export function isEpochMs(number: number): boolean {
  return number >= EPOCH_MS.min && number <= EPOCH_MS.max;
}

function termOf(source: Scalar, moment: Moment | undefined): Term {
  const number = numberIn(source);
  const epoch = number !== undefined && isEpochMs(number) ? Moment.secondOf(number) : undefined;
  return { source, number, boolean: booleanIn(source), moment: moment ?? epoch };
}

export function termOfLiteral(
  literal: Literal,
  readMoment: (text: string) => Moment | undefined,
): Term {
  return termOf(literal, typeof literal === 'string' ? readMoment(literal) : undefined);
}

/** A profile's own text is data: "now-7d" in a field is no date. */
export function termOfValue(value: Scalar, timeZone: string): Term {
  const instant = instantIn(value, timeZone);
  return termOf(value, instant === undefined ? undefined : Moment.secondOf(instant));
}

const float = new Float64Array(1);
const floatBits = new BigInt64Array(float.buffer);

/** The smallest number above a finite one, which turns `>` into `>=`. */
export function nextNumber(number: number): number {
  if (number === 0) return Number.MIN_VALUE;
  float[0] = number;
  floatBits[0] = (floatBits[0] ?? 0n) + (number > 0 ? 1n : -1n);
  return float[0];
}
