import { DateTime } from 'luxon';
import { badInput, limitExceeded } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';

/** From one moment up to, but not at, another. */
export interface Period {
  readonly from: Instant;
  readonly to: Instant;
}

export interface PeriodInput {
  readonly from?: Instant | null;
  readonly to?: Instant | null;
}

const UNITS = { HOUR: 'hour', DAY: 'day', WEEK: 'week', MONTH: 'month' } as const;
export type Interval = keyof typeof UNITS;

/** An open start is `earliest`, and an open end takes in this very moment. */
export function periodOf({ from, to }: PeriodInput, earliest: Instant, now: Instant): Period {
  if (from != null && to != null && to <= from) {
    throw badInput('to', 'The end of the period must be after its start.');
  }
  return { from: from ?? earliest, to: to ?? now + 1 };
}

/** The starts of the calendar's hours, days, weeks or months that a period touches. */
export function startsIn(period: Period, interval: Interval, zone: string, max: number): Instant[] {
  const unit = UNITS[interval];
  const starts: Instant[] = [];
  let start = DateTime.fromMillis(period.from, { zone }).startOf(unit);

  while (period.from < period.to && start.toMillis() < period.to) {
    if (starts.push(start.toMillis()) > max) {
      const message = `A series has at most ${max} points. Shorten the period or lengthen the interval.`;
      throw limitExceeded('pageSize', message, 'interval');
    }
    const next = start.plus({ [unit]: 1 });
    start = unit === 'hour' ? next : next.startOf(unit);
  }
  return starts;
}
