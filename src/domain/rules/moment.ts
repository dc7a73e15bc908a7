import { DateTime } from 'luxon';
import {
  DAY_MS,
  HOUR_MS,
  type Instant,
  MINUTE_MS,
  parseIsoTime,
  SECOND_MS,
} from '../common/time.ts';

const RELATIVE = /^now([+-]\d{1,10})([smhdwMy])$/;
const DATE_ONLY = /^\d{4}-\d{2}-\d{2}$/;
const US_DATE = /^(\d{2})\/(\d{2})\/(\d{4})$/;

const UNIT_MS: Readonly<Record<string, number>> = {
  s: SECOND_MS,
  m: MINUTE_MS,
  h: HOUR_MS,
  d: DAY_MS,
  w: 7 * DAY_MS,
};
const UNIT_MONTHS: Readonly<Record<string, number>> = { M: 1, y: 12 };
const FARTHEST_MS = 10_000 * 366 * DAY_MS;

/** Months differ in length by up to three days, so a calendar step back lands this near. */
const CALENDAR_SLACK_MS = 4 * DAY_MS;

function floorTo(instant: Instant, unitMs: number): Instant {
  return Math.floor(instant / unitMs) * unitMs;
}

/** By the UTC calendar. A day that the month lacks becomes its last. */
function addMonths(instant: Instant, months: number): Instant {
  const date = new Date(instant);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months, day);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime();
}

/** A date in a rule: one second or one whole day, fixed or sliding with the clock. */
export class Moment {
  private shiftedDay = Number.NaN;
  private shiftMs = 0;

  private constructor(
    readonly slides: boolean,
    /** From the epoch if fixed, otherwise from now. */
    private readonly offsetMs: number,
    private readonly months: number,
    readonly lengthMs: number,
  ) {}

  static secondOf(instant: Instant): Moment {
    return new Moment(false, floorTo(instant, SECOND_MS), 0, SECOND_MS);
  }

  static dayOf(instant: Instant, timeZone: string): Moment {
    const end = DateTime.fromMillis(instant, { zone: timeZone }).endOf('day').toMillis() + 1;
    return new Moment(false, instant, 0, end - instant);
  }

  /** Reads `now-7d` and its like. */
  static relative(text: string): Moment | undefined {
    const [, amount, unit] = RELATIVE.exec(text) ?? [];
    if (amount === undefined || unit === undefined) return undefined;

    const offsetMs = Number(amount) * (UNIT_MS[unit] ?? 0);
    const months = Number(amount) * (UNIT_MONTHS[unit] ?? 0);
    if (Math.abs(offsetMs + months * 31 * DAY_MS) > FARTHEST_MS) return undefined;
    return new Moment(true, offsetMs, months, SECOND_MS);
  }

  start(now: Instant): Instant {
    return this.slides ? floorTo(now, SECOND_MS) + this.offsetAt(now) : this.offsetMs;
  }

  /** The first time after `now` at which a sliding moment gets to `instant`'s second, or back. */
  nextCrossing(instant: Instant, now: Instant): Instant | undefined {
    const target = floorTo(instant, SECOND_MS);
    if (this.months !== 0) return this.nextCalendarCrossing(target, now);

    const crossing = target - this.offsetMs;
    return crossing > now ? crossing : undefined;
  }

  private offsetAt(now: Instant): number {
    if (this.months === 0) return this.offsetMs;

    const day = floorTo(now, DAY_MS);
    if (day !== this.shiftedDay) {
      this.shiftedDay = day;
      this.shiftMs = addMonths(day, this.months) - day;
    }
    return this.shiftMs;
  }

  // A month before 29, 30 and 31 March is 28 February each time, so the moment can cross one
  // instant several times. It moves evenly within a day and jumps only at midnight.
  private nextCalendarCrossing(target: Instant, now: Instant): Instant | undefined {
    const around = addMonths(target, -this.months);
    const crossesAt = (time: Instant) =>
      time > now && this.start(time - 1) >= target !== this.start(time) >= target;

    const firstDay = floorTo(Math.max(now, around - CALENDAR_SLACK_MS), DAY_MS);
    for (let day = firstDay; day <= around + CALENDAR_SLACK_MS; day += DAY_MS) {
      if (crossesAt(day)) return day;

      const time = target - this.offsetAt(day);
      if (floorTo(time, DAY_MS) === day && crossesAt(time)) return time;
    }
    return undefined;
  }
}

/** The builder's `now`, in the form that FilterQL reads too. */
export function spellOutNow(text: string): string {
  return text === 'now' ? 'now+0s' : text;
}

export function isDateOnly(text: string): boolean {
  return DATE_ONLY.test(text);
}

/** A date as the builder reads it: ISO or relative, and a date alone is that whole day. */
export function builderMoment(text: string, timeZone: string): Moment | undefined {
  const instant = parseIsoTime(text, timeZone);
  if (instant === undefined) return Moment.relative(spellOutNow(text));
  return isDateOnly(text) ? Moment.dayOf(instant, timeZone) : Moment.secondOf(instant);
}

/** A date as FilterQL reads it: also MM/DD/YYYY, and a date alone is that day's first second. */
export function filterMoment(text: string, timeZone: string): Moment | undefined {
  const instant = parseIsoTime(text.replace(US_DATE, '$3-$1-$2'), timeZone);
  return instant === undefined ? Moment.relative(text) : Moment.secondOf(instant);
}
