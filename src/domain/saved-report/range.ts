import { DateTime } from 'luxon';
import { integerBetween, required } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { type Period, type PeriodInput, periodOf } from '../results/period.ts';

const UNITS = { DAY: 'day', WEEK: 'week', MONTH: 'month' } as const;
export type RangeUnit = keyof typeof UNITS;

const LAST_MAX = 1_000;

/** The calendar's last days, weeks or months, of which the present one is the latest. */
interface RelativeRange {
  readonly last: number;
  readonly unit: RangeUnit;
}

export type Range = RelativeRange | Period;

export interface RangeInput extends PeriodInput {
  readonly last?: number | null;
  readonly unit?: RangeUnit | null;
}

export function validRange({ last, unit, from, to }: RangeInput): Range {
  const isRelative = last != null || unit != null;
  if (isRelative === (from != null || to != null)) {
    throw badInput('last', 'A range has either "last" and "unit", or "from" and "to".');
  }
  if (!isRelative) return periodOf({ from: required('from', from), to: required('to', to) }, 0, 0);

  return {
    last: integerBetween('last', required('last', last), 1, LAST_MAX),
    unit: required('unit', unit),
  };
}

export function periodOfRange(range: Range, now: Instant, zone: string): Period {
  if ('from' in range) return range;

  const unit = UNITS[range.unit];
  const today = DateTime.fromMillis(now, { zone });
  const startOf = (ahead: number) =>
    today
      .plus({ [unit]: ahead })
      .startOf(unit)
      .toMillis();
  return { from: startOf(1 - range.last), to: startOf(1) };
}
