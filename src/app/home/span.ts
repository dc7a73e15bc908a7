import { DateTime } from 'luxon';
import { integerBetween } from '../../domain/catalog/input.ts';
import type { Period } from '../../domain/results/period.ts';
import { periodOfRange } from '../../domain/saved-report/range.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';

const DAYS_MAX = 366;

export interface Span extends Period {
  /** As many days before. Today is not over, so its last day ends at this time too. */
  readonly previous: Period;
}

/** The last days of the account's calendar, today included. */
export function spanOf(app: Basics, caller: Caller, days: number): Span {
  const { timeZone: zone } = app.read(caller).settings;
  const now = app.clock.now();
  const last = integerBetween('days', days, 1, DAYS_MAX);
  const period = periodOfRange({ last, unit: 'DAY' }, now, zone);

  const earlier = (time: number) => DateTime.fromMillis(time, { zone }).minus({ days }).toMillis();
  return { ...period, previous: { from: earlier(period.from), to: earlier(now) + 1 } };
}
