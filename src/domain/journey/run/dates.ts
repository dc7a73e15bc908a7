// When a date trigger comes round, and when a wait is over. Both go by the person's clock.
import { DateTime } from 'luxon';
import { atTimeOfDay, type Instant, SECOND_MS } from '../../common/time.ts';
import type { DateTrigger } from '../journey.ts';
import type { WaitStep } from '../step.ts';

export interface Occurrence {
  /** Its date, which is the run's key. */
  readonly day: string;
  readonly at: Instant;
}

/** A birthday that gains its year has not changed. */
export function isSameDate({ yearly }: DateTrigger, a?: string, b?: string): boolean {
  return yearly ? a?.slice(-5) === b?.slice(-5) : a === b;
}

/** The first at or after `from`. A yearly one comes on each anniversary of the day. */
export function nextOccurrence(
  { offsetDays, yearly, at: time }: DateTrigger,
  day: string,
  zone: string,
  from: Instant,
): Occurrence | undefined {
  const date = DateTime.fromISO(day, { zone });
  const yearsGone = new Date(from).getUTCFullYear() - date.year;
  const first = Math.max(1, yearsGone - 2);

  for (const years of yearly ? [0, 1, 2, 3, 4].map((more) => first + more) : [0]) {
    // Luxon takes 29 February to the 28th in a year that lacks it.
    const due = atTimeOfDay(date.plus({ years }).plus({ days: offsetDays }), time);
    if (due.toMillis() >= from) return { day: due.toISODate() ?? day, at: due.toMillis() };
  }
  return undefined;
}

export function endOfWait({ seconds, until, weekdays }: WaitStep, from: Instant, zone: string) {
  const earliest = from + seconds * SECOND_MS;
  if (until === null && weekdays === null) return earliest;

  const local = DateTime.fromMillis(earliest, { zone });
  for (let days = 0; ; days++) {
    const day = local.plus({ days });
    const end = until === null ? day : atTimeOfDay(day, until);
    const isAllowed = weekdays?.includes(end.weekday) ?? true;
    if (isAllowed && end.toMillis() >= earliest) return end.toMillis();
  }
}
