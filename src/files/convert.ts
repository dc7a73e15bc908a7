import { quote } from '../domain/activity/attributes.ts';
import { isAddress } from '../domain/activity/identifiers.ts';
import type { Json } from '../domain/common/json.ts';
import { badInput } from '../domain/common/refusal.ts';
import type { Conventions } from './conventions.ts';
import type { ValueType } from './paths.ts';
import { readLooseBoolean } from './values/boolean.ts';
import { readDate, readDateFromDigits } from './values/date.ts';
import { readNumber } from './values/number.ts';
import { isOptOut, saysCancelled, saysFailed } from './values/status.ts';
import { isErrorValue, meansNoValue, splitList, withoutSpreadsheetGuard } from './values/text.ts';

export interface Target extends Conventions {
  readonly path: string;
  readonly type: ValueType;
}

const ROUNDED_ID = /^\d([.,]\d+)?E\+\d\d$/i;
const DIGITS_PATH = /^profile\.(phone|cell|address\.postalCode)$/;
const EXPECTED: Partial<Record<ValueType, string>> = {
  number: 'a number',
  date: 'a date',
  boolean: 'yes or no',
  id: 'a whole id: a spreadsheet has rounded it',
};

/** A cell's value for its place in the event, or undefined where it says nothing. */
export function convertCell(cell: Json, target: Target, label: string): Json | undefined {
  const { path, type } = target;
  if (cell === null) return /^profile\.(?!consent)/.test(path) ? null : undefined;
  if (type === 'any' || (type === 'set' && Array.isArray(cell))) return cell;
  if (typeof cell === 'object') throw badInput(path, `${label} holds a list, not a single value.`);
  if (typeof cell === 'number' && type === 'number') return cell;

  const text = withoutSpreadsheetGuard(String(cell));
  if (isBlank(text, target)) return undefined;
  if (type === 'optOut') return isOptOut(text) ? false : undefined;
  if (type === 'orderStatus') return cancels(text, label);

  const value = readAs(text, target);
  if (value !== undefined) return value;

  const { dateOrder, decimal } = target;
  const convention = dateOrder
    ? ` in ${dateOrder} order`
    : decimal
      ? ` with a decimal ${decimal}`
      : '';
  const expected = path === 'email' ? 'one email address' : EXPECTED[type];
  throw badInput(path, `${quote(text)} in ${label} is not ${expected}${convention}.`);
}

/** An amount of "n/a" is not passed over: the order would count as free. */
function isBlank(text: string, { path, type }: Target): boolean {
  if (path === 'transaction.total' || path === 'item.value') return text === '';
  const isFreeText = type === 'text' || path === 'username';
  return text === '' || isErrorValue(text) || (!isFreeText && meansNoValue(text));
}

function readAs(text: string, { path, type, dateOrder, decimal }: Target): Json | undefined {
  switch (type) {
    case 'number':
      return pick(readNumber(text), decimal);
    case 'date':
      return readDateFromDigits(text) ?? pick(readDate(text), dateOrder);
    case 'boolean':
      return readLooseBoolean(text);
    case 'set':
      return splitList(text);
    case 'id':
      if (path === 'email') return readAddress(text);
      return ROUNDED_ID.test(text) ? undefined : withoutFraction(text);
    default:
      return DIGITS_PATH.test(path) ? withoutFraction(text) : text;
  }
}

/** With no convention settled, a value must mean one thing only. */
function pick<Way extends string, T>(readings: Partial<Record<Way, T>>, way?: Way): T | undefined {
  if (way) return readings[way];
  const [first, second = first] = Object.values<T | undefined>(readings).filter(
    (r) => r !== undefined,
  );
  return first === second ? first : undefined;
}

/** Data frames write the id 7 as `7.0` once its column has a gap. */
function withoutFraction(text: string): string {
  return text.replace(/^(\d+)\.0$/, '$1');
}

/** A remark such as "no email" passes, for the row's other identifiers may say who it is. */
function readAddress(text: string): string | undefined {
  const bare = text
    .replace(/[,;. ]+$/, '')
    .replace(/^(['"])(.*)\1$/, '$2')
    .replace(/^mailto:|^[^<>@]*<(.+)>$/i, '$1')
    .toLowerCase();
  return isAddress(bare) || !bare.includes('@') ? bare : undefined;
}

/** A cancellation is for good, while an order whose payment failed may yet be paid. */
function cancels(status: string, label: string): true | undefined {
  if (saysFailed(status)) throw badInput('status', `The order is ${quote(status)} in ${label}.`);
  return saysCancelled(status) || undefined;
}
