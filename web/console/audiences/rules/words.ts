import { fieldLabel } from '../../format/field-names.ts';
import { formatAmount, MONEY_FIELDS } from '../../format/money.ts';
import { countOf } from '../../format/numbers.ts';
import { formatValue, isRecord } from '../../format/values.ts';
import { windowWords } from './anniversary.ts';
import { ANY_KEY, isShare, type Operator, type Rule } from './definition.ts';
import { relativeDateIn, UNITS } from './relative-date.ts';

export const OPERATOR_WORDS: Readonly<Record<Operator, string>> = {
  EQUALS: 'equals',
  GREATER_THAN: 'is greater than',
  AT_LEAST: 'is at least',
  LESS_THAN: 'is less than',
  AT_MOST: 'is at most',
  CONTAINS: 'contains',
  LIKE: 'is like',
  ONE_OF: 'equals one of',
  AFTER: 'is after',
  BEFORE: 'is before',
  BETWEEN: 'is between',
  WITHIN: 'is within',
  ANNIVERSARY: 'has its anniversary',
  TOP_PERCENT: 'is in the top',
  BOTTOM_PERCENT: 'is in the bottom',
  EXISTS: 'exists',
};

const LISTED_MAX = 8;
const COUNTRIES = new Intl.DisplayNames('en', { type: 'region' });

export function placeWords({ field, key }: Pick<Rule, 'field' | 'key'>): string {
  const name = fieldLabel(field ?? '');
  if (!key) return name;
  return `${name} › ${key === ANY_KEY ? 'any key' : key}`;
}

/** It is money, and its currency's decimals show all of it. */
function isAmount(field: string | null, value: unknown): value is number {
  if (typeof value !== 'number' || !MONEY_FIELDS.includes(field ?? '')) return false;
  return Number(formatAmount(value).replace(/[^\d.-]/g, '')) === value;
}

/** One value of a field. A number is never rounded, since a rule compares it exactly. */
export function literalWords(field: string | null, value: unknown): string {
  if (typeof value === 'boolean') return formatValue(value);
  if (isAmount(field, value)) return formatAmount(value);
  const text = String(value);
  return (field === 'country' && /^[A-Z]{2}$/.test(text) && COUNTRIES.of(text)) || text;
}

export function boundWords(value: unknown): string {
  const relative = relativeDateIn(value);
  if (!relative) return typeof value === 'string' ? formatValue(value) : String(value);

  const amount = Number(relative.amount);
  if (amount === 0) return 'now';
  return `${countOf(amount, UNITS[relative.unit])} ${relative.sign === '-' ? 'ago' : 'from now'}`;
}

/** What follows the value. */
export function qualifierWords({ ignoreCase, byDays }: Rule): string {
  if (byDays) return `by more than ${countOf(byDays, 'day')}`;
  return ignoreCase ? 'ignoring capitals' : '';
}

export function valueWords({ field, operator, value, otherField, otherKey }: Rule): string {
  if (otherField) return placeWords({ field: otherField, key: otherKey });
  if (operator === 'ANNIVERSARY') return windowWords(value);
  if (isShare(operator)) return `${value}%`;
  if (operator === 'EXISTS') return '';
  if (operator === 'AFTER' || operator === 'BEFORE') return boundWords(value);
  if (isRecord(value)) return `${value.km} km of ${value.lat}, ${value.lon}`;
  if (!Array.isArray(value)) return literalWords(field, value);
  if (operator === 'BETWEEN')
    return value
      .map((end) => (isAmount(field, end) ? formatAmount(end) : boundWords(end)))
      .join(' and ');

  const listed = value.slice(0, LISTED_MAX).map((item) => literalWords(field, item));
  const rest = value.length - listed.length;
  return listed.join(', ') + (rest > 0 ? ` and ${countOf(rest, 'other')}` : '');
}
