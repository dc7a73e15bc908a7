import { type CurrencySettings, type RateOf, ratesFor } from '../common/currency.ts';

/** Amounts by currency, in the units of `toUnits`. */
export class Sums extends Map<string, number> {
  add(currency: string, units: number): this {
    return this.set(currency, (this.get(currency) ?? 0) + units);
  }

  addAll(other: Sums, factor = 1): this {
    for (const [currency, units] of other) this.add(currency, units * factor);
    return this;
  }

  /** In the account's currency, or nothing if none of the amounts counts. */
  convert(rateOf: RateOf): number | undefined {
    let total: number | undefined;
    for (const [currency, units] of this) {
      const rate = rateOf(currency);
      if (rate !== undefined) total = (total ?? 0) + Math.round(units * rate);
    }
    return total;
  }

  total(settings: CurrencySettings): number {
    return this.convert(ratesFor(settings, this.keys())) ?? 0;
  }
}
