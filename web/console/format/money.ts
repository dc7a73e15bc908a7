import { currencyCode, formatMoney } from '../../../src/domain/common/currency.ts';

let accountCurrency: string | null = null;

export function setCurrency(currency: string | null): void {
  accountCurrency = currency;
}

/** €27.50. An amount that names no currency is in the account's. */
export function formatAmount(amount: number, currency?: unknown): string {
  const named = typeof currency === 'string' ? currencyCode(currency) : undefined;
  return formatMoney(amount, named ?? accountCurrency);
}

/** ¥8,000, $12.00 */
export function formatAmounts(byCurrency: Readonly<Record<string, unknown>>): string {
  return Object.entries(byCurrency)
    .map(([currency, amount]) => formatAmount(Number(amount), currency))
    .join(', ');
}

/** The profile fields that are in the account's currency. */
export const MONEY_FIELDS = [
  'totalSpent',
  'totalRefunded',
  'netSpent',
  'averageOrder',
  'cartValue',
];
