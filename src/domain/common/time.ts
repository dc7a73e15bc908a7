import { DateTime, IANAZone } from 'luxon';
import { badInput } from './refusal.ts';

/** Milliseconds since the Unix epoch. */
export type Instant = number;

export const SECOND_MS = 1_000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** Later than every instant. */
export const NEVER: Instant = Number.POSITIVE_INFINITY;

const ISO_DATE =
  /^\d{4}-\d{2}-\d{2}(?:[T ]\d{2}:\d{2}(?::\d{2}(?:[.,]\d+)?)?(?:Z|[+-]\d{2}(?::?\d{2})?)?)?$/;
// Most times look like this, and `Date.parse` reads them many times faster than Luxon.
const UTC_BEFORE_THE_29TH = /^\d{4}-\d{2}-(?:[01]\d|2[0-8])T\d{2}:\d{2}:\d{2}(?:\.\d{3})?Z$/;

/** Reads an ISO 8601 date, or date and time. One without an offset is in `timeZone`. */
export function parseIsoTime(text: string, timeZone: string): Instant | undefined {
  if (!ISO_DATE.test(text)) return undefined;
  const instant = UTC_BEFORE_THE_29TH.test(text)
    ? Date.parse(text)
    : DateTime.fromISO(text.replace(' ', 'T'), { zone: timeZone }).toMillis();
  return Number.isNaN(instant) ? undefined : instant;
}

// Nine digits keep a compact date such as 19970101 from being read as a day in 1970.
const EPOCH = /^\d{9,14}(?:\.\d+)?$/;
const FIRST_EPOCH_IN_MILLISECONDS = 1e11;

/** Reads seconds or milliseconds since 1970. */
export function parseEpochTime(text: string): Instant | undefined {
  if (!EPOCH.test(text)) return undefined;
  const epoch = Number(text);
  return Math.round(epoch < FIRST_EPOCH_IN_MILLISECONDS ? epoch * SECOND_MS : epoch);
}

// Checking a name is slow, and Luxon's own cache would also keep every bad one that is sent.
const knownZones = new Set<string>();

export function isTimeZone(name: string): boolean {
  // A name is valid in any mix of cases, and so has millions of spellings.
  const key = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  if (!knownZones.has(key) && IANAZone.isValidZone(name)) knownZones.add(key);
  return knownZones.has(key);
}

/** The hour on the wall clock, from 0 to 23. */
export function hourIn(timeZone: string, instant: Instant): number {
  const offsetMinutes = timeZone === 'UTC' ? 0 : IANAZone.create(timeZone).offset(instant);
  return new Date(instant + offsetMinutes * MINUTE_MS).getUTCHours();
}

const TIME_OF_DAY = /^([01]\d|2[0-3]):[0-5]\d$/;

export function validTimeOfDay(field: string, time: string): string {
  if (TIME_OF_DAY.test(time)) return time;
  throw badInput(field, `"${time}" is not a time of day such as 21:00.`);
}

/** The same day, at a time such as `21:00`. */
export function atTimeOfDay(day: DateTime, time: string): DateTime {
  const [hour, minute] = time.split(':').map(Number);
  return day.set({ hour, minute, second: 0, millisecond: 0 });
}

export function toIso(instant: Instant): string {
  return new Date(instant).toISOString();
}

export function earliestAfter(
  now: Instant,
  times: Iterable<Instant | null | undefined>,
): Instant | undefined {
  let earliest: Instant | undefined;
  for (const time of times) {
    if (time != null && time > now) earliest = Math.min(earliest ?? time, time);
  }
  return earliest;
}
