import { LRUCache } from 'lru-cache';

const CODE = /^[a-z]{3}$/i;

/** The currencies that an account can have. Events and rates may name any three letters. */
export const CURRENCIES: readonly string[] = Intl.supportedValuesOf('currency');

/** Stands for the currency of an amount that names none, which is the account's. */
export const UNNAMED = '';

/** In capitals, or nothing if it is no code. */
export function currencyCode(text: string | undefined): string | undefined {
  const code = text?.trim();
  return code !== undefined && CODE.test(code) ? code.toUpperCase() : undefined;
}

export interface ExchangeRate {
  readonly currency: string;
  /** What one of it is worth in the account's currency. */
  readonly rate: number;
}

export interface CurrencySettings {
  readonly currency: string | null;
  readonly exchangeRates: readonly ExchangeRate[];
}

/** Changes with anything that could change a converted amount. */
export function exchangeVersion({ currency, exchangeRates }: CurrencySettings): string {
  return JSON.stringify([currency, exchangeRates]);
}

/** What to multiply an amount by, or nothing if its currency is left out. */
export type RateOf = (currency: string) => number | undefined;

/**
 * `present` are the currencies of the amounts that are to be added. While the account has no
 * currency, amounts that are all in one count as they are.
 */
export function ratesFor(
  { currency, exchangeRates }: CurrencySettings,
  present: Iterable<string>,
): RateOf {
  const isUniform = currency === null && new Set(present).size === 1;
  return (code) =>
    isUniform || code === UNNAMED || code === currency
      ? 1
      : exchangeRates.find((each) => each.currency === code)?.rate;
}

// Making a format takes far longer than using one.
const FORMATS = new LRUCache<string, Intl.NumberFormat>({ max: 500 });

/** With the currency's own sign and decimals, such as €27.50 or ¥8,000. */
export function formatMoney(amount: number, currency?: string | null, locale = 'en'): string {
  const options: Intl.NumberFormatOptions = currency
    ? { style: 'currency', currency }
    : { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  const key = `${currency} ${locale}`;
  const format = FORMATS.get(key) ?? new Intl.NumberFormat(locale, options);
  FORMATS.set(key, format);
  return format.format(amount);
}
