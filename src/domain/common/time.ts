import { DateTime, IANAZone } from 'luxon';

/** Milliseconds since the Unix epoch. */
export type Instant = number;

export const SECOND_MS = 1_000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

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

export function isTimeZone(name: string): boolean {
  return IANAZone.create(name).isValid;
}

export function toIso(instant: Instant): string {
  return new Date(instant).toISOString();
}
