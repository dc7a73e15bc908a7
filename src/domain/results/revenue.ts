import type { CurrencySettings } from '../common/currency.ts';
import type { DecisionRecord } from '../decision/record.ts';
import type { Sums } from '../profile/sums.ts';

/** Where results get their money from. */
export interface RevenueSource {
  readonly settings: CurrencySettings;
  revenueOf(record: DecisionRecord): Sums;
}
