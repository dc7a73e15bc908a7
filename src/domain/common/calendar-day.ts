import { LRUCache } from 'lru-cache';
import { DateTime } from 'luxon';
import type { FieldValue } from './field.ts';
import { type Instant, parseIsoTime } from './time.ts';

const DAY = /^\d{4}-\d{2}-\d{2}$/;
const DAY_WITHOUT_YEAR = /^--\d{2}-\d{2}$/;
/** It has every day. */
const LEAP_YEAR = '2000';

// A zone's offset is slow to look up, and many people share a day.
const STARTS = new LRUCache<string, Instant>({ max: 50_000 });

/** A date with no time. It prints as `text` everywhere, and compares as the start of that day. */
export class CalendarDay extends Date {
  constructor(
    /** As in `1961-03-04`. */
    readonly text: string,
    start: Instant,
  ) {
    super(start);
  }

  static inZone(text: string, timeZone: string): CalendarDay {
    if (timeZone === 'UTC') return new CalendarDay(text, Date.parse(text));

    const key = text + timeZone;
    const start = STARTS.get(key) ?? parseIsoTime(text, timeZone) ?? Date.parse(text);
    STARTS.set(key, start);
    return new CalendarDay(text, start);
  }

  override toISOString(): string {
    return this.text;
  }
}

export function isDay(text: string): boolean {
  return DAY.test(text) && parseIsoTime(text, 'UTC') !== undefined;
}

/** The day that `1961-03-04` names, or that `--03-04` does in a stand-in year. */
export function dayNamedBy(text: string): string | undefined {
  const day = DAY_WITHOUT_YEAR.test(text) ? LEAP_YEAR + text.slice(1) : text;
  return isDay(day) ? day : undefined;
}

export function dayInUtc(instant: Instant): string {
  return new Date(instant).toISOString().slice(0, 10);
}

/** The day in a field. That of a time is the one which a message prints, in the account's zone. */
export function dayIn(value: FieldValue | undefined, accountZone: string): string | undefined {
  if (value instanceof CalendarDay) return value.text;
  if (value instanceof Date) {
    return DateTime.fromJSDate(value, { zone: accountZone }).toISODate() ?? undefined;
  }
  return typeof value === 'string' ? dayNamedBy(value) : undefined;
}
