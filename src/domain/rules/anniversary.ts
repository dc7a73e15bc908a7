// A date comes round each year, on the account's calendar.
import { CalendarDay, dayIn, dayInUtc } from '../common/calendar-day.ts';
import type { FieldValue } from '../common/field.ts';
import { DAY_MS, type Instant } from '../common/time.ts';

export const ANNIVERSARY_DAYS_MAX = 366;

/** An earlier date is a placeholder, such as 0001-01-01. */
const FIRST_YEAR = 1800;

/** Days since 1970. */
type Day = number;

/** 29 February falls on the 28th in a year that lacks it. */
function inYear(date: Date, year: number): Day {
  const month = date.getUTCMonth();
  const lastOfMonth = Date.UTC(year, month + 1, 0);
  return Math.min(Date.UTC(year, month, date.getUTCDate()), lastOfMonth) / DAY_MS;
}

/** The days from `from` to `to` days after today, both included. */
export class AnniversaryWindow {
  /** A zone's offset is slow to look up, so the day is kept while it lasts. */
  private known = { day: 0, start: 0, end: 0 };

  constructor(
    private readonly from: number,
    private readonly to: number,
    private readonly timeZone: string,
  ) {}

  holds(value: FieldValue, now: Instant): boolean {
    const today = this.today(now);
    const next = this.firstFrom(value, today + this.from);
    return next !== undefined && next <= today + this.to;
  }

  /** The midnight at which an anniversary next enters the window or leaves it. */
  nextChange(value: FieldValue | undefined, now: Instant): Instant {
    const today = this.today(now);
    const next = this.firstFrom(value, today + this.from);
    if (next === undefined) return Infinity;
    return this.startOf(next <= today + this.to ? next - this.from + 1 : next - this.to);
  }

  /** The window's edges in every earlier year: the only dates at which `holds` can change. */
  edges(now: Instant): Instant[] {
    const today = this.today(now);
    const edges = [this.startOf(Date.UTC(FIRST_YEAR, 0, 1) / DAY_MS)];

    for (const day of [today + this.from, today + this.to + 1]) {
      const date = new Date(day * DAY_MS);
      for (let year = FIRST_YEAR; year < date.getUTCFullYear(); year++) {
        edges.push(this.startOf(Date.UTC(year, date.getUTCMonth(), date.getUTCDate()) / DAY_MS));
      }
    }
    return edges;
  }

  /** A date is not its own anniversary: the first comes a year later. */
  private firstFrom(value: FieldValue | undefined, earliest: Day): Day | undefined {
    const date = new Date(dayIn(value, this.timeZone) ?? Number.NaN);
    if (!(date.getUTCFullYear() >= FIRST_YEAR)) return undefined;

    const year = Math.max(date.getUTCFullYear() + 1, new Date(earliest * DAY_MS).getUTCFullYear());
    const day = inYear(date, year);
    return day >= earliest ? day : inYear(date, year + 1);
  }

  private today(now: Instant): Day {
    if (now < this.known.start || now >= this.known.end) {
      const day = Date.parse(dayIn(new Date(now), this.timeZone) ?? '') / DAY_MS;
      this.known = { day, start: this.startOf(day), end: this.startOf(day + 1) };
    }
    return this.known.day;
  }

  private startOf(day: Day): Instant {
    return CalendarDay.inZone(dayInUtc(day * DAY_MS), this.timeZone).getTime();
  }
}
