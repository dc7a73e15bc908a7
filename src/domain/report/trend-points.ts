import { type CurrencySettings, ratesFor } from '../common/currency.ts';
import type { Instant } from '../common/time.ts';
import { fromUnits } from '../profile/money.ts';
import { Sums } from '../profile/sums.ts';
import type { TrendQuestion } from './questions.ts';

/** The label of the events that have nothing at the breakdown's path. */
export const NO_VALUE = '';

export interface TrendCell {
  readonly period: number;
  /** Null for all that is in none of the largest groups. */
  readonly label: string | null;
  /** Revenue comes by currency, in the units of `toUnits`. */
  readonly currency: string;
  readonly value: number;
}

export interface TrendPoint {
  readonly start: Instant;
  readonly group: string | null;
  readonly isOther: boolean;
  readonly value: number;
  readonly currenciesLeftOut: readonly string[];
}

/** Every period, with every group in the order of `cells`. */
export function pointsOf(
  { starts, measure }: TrendQuestion,
  cells: readonly TrendCell[],
  settings: CurrencySettings,
): TrendPoint[] {
  const groups = new Map<string | null, Sums[]>(cells.length === 0 ? [[NO_VALUE, []]] : []);
  for (const { label, period, currency, value } of cells) {
    const periods = groups.get(label) ?? [];
    periods[period] = (periods[period] ?? new Sums()).add(currency, value);
    groups.set(label, periods);
  }
  const rateOf = ratesFor(
    settings,
    cells.map(({ currency }) => currency),
  );

  return starts.flatMap((start, period) =>
    [...groups].map(([label, periods]) => {
      const sums = periods[period] ?? new Sums();
      const total = sums.convert(rateOf) ?? 0;
      return {
        start,
        group: label === NO_VALUE ? null : label,
        isOther: label === null,
        value: measure === 'REVENUE' ? fromUnits(total) : total,
        currenciesLeftOut: [...sums.keys()].filter((code) => rateOf(code) === undefined).sort(),
      };
    }),
  );
}
