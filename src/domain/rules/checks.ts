import type { FieldValue, GeoPoint } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import type { Moment } from './moment.ts';
import type { Matcher } from './pattern.ts';
import type { Truth } from './rule.ts';
import { booleanIn, instantIn, nextNumber, numberIn, type Term } from './term.ts';

/** Judges a value that is present, by the type it turns out to have. */
export type Check = (value: FieldValue, now: Instant) => Truth;

const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;

export function some<T>(items: Iterable<T>, passes: (item: T) => Truth): boolean {
  for (const item of items) if (passes(item) === true) return true;
  return false;
}

function covers(moment: Moment, instant: Instant, now: Instant): boolean {
  const start = moment.start(now);
  return instant >= start && instant < start + moment.lengthMs;
}

/** A scalar equals one of the terms. Two texts are equal only letter for letter. */
export function equalsAny(terms: readonly Term[]): Check {
  const sources = new Set<unknown>(terms.map(({ source }) => source));
  const numbers = new Set(terms.map((term) => term.number));
  const booleans = new Set(terms.map((term) => term.boolean));
  const moments = terms.flatMap(({ moment }) => moment ?? []);
  const onlyTexts = terms.every(({ source }) => typeof source === 'string');

  return (value, now) => {
    if (typeof value === 'string') {
      if (sources.has(value)) return true;
      return !onlyTexts && sources.has(numberIn(value) ?? booleanIn(value));
    }
    if (typeof value === 'number') return numbers.has(value);
    if (typeof value === 'boolean') return booleans.has(value);
    return value instanceof Date && moments.some((moment) => covers(moment, value.getTime(), now));
  };
}

/** A scalar equals a term, a set has one as an item, or a map has one as a key. */
export function sharesAny(terms: readonly Term[]): Check {
  const equals = equalsAny(terms);
  const texts = terms.flatMap(({ source }) => (typeof source === 'string' ? source : []));
  const onlyTexts = texts.length === terms.length;

  return (value, now) => {
    if (typeof value !== 'object') return equals(value, now);
    if (!(value instanceof Set || value instanceof Map)) return equals(value, now);
    if (!onlyTexts || value.size < texts.length) {
      return some<string>(value.keys(), (item) => equals(item, now));
    }

    for (const text of texts) if (value.has(text)) return true;
    return false;
  };
}

/** Text matches, or any item of a set does. */
export function matchesText(matches: Matcher): Check {
  return (value) => {
    if (typeof value === 'string') return matches(value);
    return value instanceof Set ? some<string>(value, matches) : undefined;
  };
}

interface Range {
  readonly from?: Term | undefined;
  readonly to?: Term | undefined;
  readonly ends: 'included' | 'excluded';
}

function numberRange({ from, to, ends }: Range): ((number: number) => boolean) | undefined {
  const low = from ? from.number : -Infinity;
  const high = to ? to.number : Infinity;
  if (low === undefined || high === undefined) return undefined;

  const min = from && ends === 'excluded' ? nextNumber(low) : low;
  const max = to && ends === 'excluded' ? -nextNumber(-high) : high;
  return (number) => number >= min && number <= max;
}

function timeRange({ from, to, ends }: Range) {
  const first = from?.moment;
  const last = to?.moment;
  if ((from && !first) || (to && !last)) return undefined;

  const skipMs = first && ends === 'excluded' ? first.lengthMs : 0;
  const extraMs = last && ends === 'included' ? last.lengthMs : 0;
  return (instant: Instant, now: Instant) =>
    (!first || instant >= first.start(now) + skipMs) &&
    (!last || instant < last.start(now) + extraMs);
}

/** A number or a date lies in the range, or any date in a set does. */
export function liesIn(range: Range, timeZone: string): Check {
  const hasNumber = numberRange(range);
  const hasTime = timeRange(range);
  const boundedByNumber = [range.from, range.to].some((end) => typeof end?.source === 'number');

  const hasDateText = (text: string, now: Instant): Truth => {
    const instant = hasTime && instantIn(text, timeZone);
    return instant === undefined ? undefined : hasTime?.(instant, now);
  };

  return (value, now) => {
    if (typeof value === 'number') return hasNumber?.(value);
    if (value instanceof Date) return hasTime?.(value.getTime(), now);
    if (typeof value === 'string') {
      // Two texts have no order, even if both look like numbers.
      const number = boundedByNumber ? numberIn(value) : undefined;
      return number === undefined ? hasDateText(value, now) : hasNumber?.(number);
    }
    if (value instanceof Set && hasTime)
      return some<string>(value, (item) => hasDateText(item, now));
    return undefined;
  };
}

/** A point lies within `km` of the centre, along the surface of the Earth. */
export function liesWithin(centre: GeoPoint, km: number): Check {
  const centreCosine = Math.cos(centre.lat * RADIANS);

  return (value) => {
    if (typeof value !== 'object' || !('lat' in value)) return false;

    const north = Math.sin(((value.lat - centre.lat) * RADIANS) / 2);
    const east = Math.sin(((value.lon - centre.lon) * RADIANS) / 2);
    const haversine = north ** 2 + centreCosine * Math.cos(value.lat * RADIANS) * east ** 2;
    return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine))) <= km;
  };
}
