import type { FieldType } from '../common/field.ts';
import { isJsonObject, type Json } from '../common/json.ts';
import type { Limits } from '../common/limits.ts';
import { badInput } from '../common/refusal.ts';
import { toIso } from '../common/time.ts';
import { ANNIVERSARY_DAYS_MAX } from './anniversary.ts';
import { isLiteral } from './condition.ts';
import { builderMoment } from './moment.ts';
import { OPERATORS } from './operators.ts';
import { globOfLike, PATTERN_LENGTH_MAX } from './pattern.ts';
import type { Literal, Operator } from './rule.ts';
import { exceeded } from './scope.ts';
import { booleanIn, isEpochMs, numberIn } from './term.ts';

interface ValueScope {
  readonly limits: Limits;
  readonly timeZone: string;
}

function refuse(expected: string, value: unknown): never {
  const given = isLiteral(value) ? `, not ${JSON.stringify(value).slice(0, 80)}` : '';
  throw badInput('value', `The value must be ${expected}${given}.`);
}

function numberFrom(value: unknown): number {
  return numberIn(value) ?? refuse('a number', value);
}

function dateFrom(value: unknown, timeZone: string): string {
  const text = typeof value === 'number' && isEpochMs(value) ? toIso(value) : value;
  if (typeof text === 'string' && builderMoment(text, timeZone)) return text;
  return refuse('an ISO date such as "2027-01-15", or a relative one such as "now-7d"', value);
}

function scalarFrom(value: unknown, type: FieldType | undefined): Literal {
  if (type === 'number' || typeof value === 'number') return numberFrom(value);
  if (type === 'boolean') return booleanIn(value) ?? refuse('true or false', value);
  return isLiteral(value) ? value : refuse('text, a number, true or false', value);
}

function patternFrom(value: unknown): string {
  const pattern = String(scalarFrom(value, 'text'));
  if (globOfLike(pattern).length <= PATTERN_LENGTH_MAX) return pattern;
  throw badInput(
    'value',
    `A pattern holds at most ${PATTERN_LENGTH_MAX} characters, written as FilterQL.`,
  );
}

function listFrom(value: unknown, type: FieldType | undefined, limits: Limits): Literal[] {
  if (!Array.isArray(value) || value.length === 0) refuse('a list of one or more values', value);
  if (value.length > limits.listValues) throw exceeded('listValues', limits, 'value');
  return value.map((item) => scalarFrom(item, type));
}

/** Whether a range is empty whatever the time. With one end fixed and one sliding, it may not be. */
function isBackwards(from: string, to: string, timeZone: string): boolean {
  const first = builderMoment(from, timeZone);
  const last = builderMoment(to, timeZone);
  if (!first || !last || first.slides !== last.slides) return false;
  return first.start(0) >= last.start(0) + last.lengthMs;
}

function rangeFrom(value: unknown, type: FieldType | undefined, timeZone: string): Literal[] {
  if (!Array.isArray(value) || value.length !== 2) refuse('a list of two values', value);

  if (type === 'number' || (type !== 'date' && numberIn(value[0]) !== undefined)) {
    const [from, to] = [numberFrom(value[0]), numberFrom(value[1])];
    return from <= to ? [from, to] : refuse('two numbers, the smaller first', value);
  }

  const [from, to] = [dateFrom(value[0], timeZone), dateFrom(value[1], timeZone)];
  return isBackwards(from, to, timeZone)
    ? refuse('two dates, the earlier first', value)
    : [from, to];
}

function daysFrom(value: unknown): number[] {
  const [from = NaN, to = NaN, ...others] = Array.isArray(value) ? value.map(numberIn) : [];
  const isDays = (days: number) => Number.isInteger(days) && Math.abs(days) <= ANNIVERSARY_DAYS_MAX;
  if (isDays(from) && isDays(to) && from <= to && others.length === 0) return [from, to];

  const range = `from -${ANNIVERSARY_DAYS_MAX} to ${ANNIVERSARY_DAYS_MAX}`;
  return refuse(`two whole numbers of days after today, ${range}, the smaller first`, value);
}

function percentFrom(value: unknown): number {
  const percent = numberIn(value) ?? 0;
  return percent > 0 && percent < 100
    ? percent
    : refuse('a percentage over 0 and under 100', value);
}

function circleFrom(value: unknown): { lat: number; lon: number; km: number } | undefined {
  if (!isJsonObject(value)) return undefined;

  const [lat = NaN, lon = NaN, km = NaN] = [value.lat, value.lon, value.km].map(numberIn);
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && km >= 0 ? { lat, lon, km } : undefined;
}

/** Checks the value of a builder's rule, on a field of `type` if that is known. */
export function valueFromInput(
  operator: Operator,
  value: unknown,
  type: FieldType | undefined,
  { limits, timeZone }: ValueScope,
): Json | undefined {
  switch (operator) {
    case 'EXISTS':
      // `false` would otherwise reach exactly the people whom the user meant to leave out.
      if (value === undefined || value === true || value === '') return undefined;
      throw badInput(
        'value',
        'EXISTS takes no value. For those without the field, exclude the rule.',
      );
    case 'EQUALS':
      return scalarFrom(value, type);
    case 'ONE_OF':
      return listFrom(value, type, limits);
    case 'CONTAINS':
      return String(scalarFrom(value, 'text')) || refuse('text of one character or more', value);
    case 'LIKE':
      return patternFrom(value);
    case 'BETWEEN':
      return rangeFrom(value, type, timeZone);
    case 'ANNIVERSARY':
      return daysFrom(value);
    case 'TOP_PERCENT':
    case 'BOTTOM_PERCENT':
      return percentFrom(value);
    case 'WITHIN':
      return circleFrom(value) ?? refuse('{lat, lon, km}: a point on Earth and a radius', value);
    default:
      return OPERATORS[operator].wholeDays ? dateFrom(value, timeZone) : numberFrom(value);
  }
}
