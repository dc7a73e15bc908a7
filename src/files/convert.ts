import { checkAttributes, quote } from '../domain/activity/attributes.ts';
import { isAddress } from '../domain/activity/identifiers.ts';
import type { Json } from '../domain/common/json.ts';
import { badInput } from '../domain/common/refusal.ts';
import { type Instant, toIso } from '../domain/common/time.ts';
import type { Conventions } from './conventions.ts';
import { CURRENCY, nest, type ValueType } from './paths.ts';
import { readLooseBoolean } from './values/boolean.ts';
import { readDate, readDateFromDigits } from './values/date.ts';
import { currencyIn, readNumber } from './values/number.ts';
import {
  isErrorValue,
  meansNoValue,
  readJsonCell,
  splitList,
  withoutSpreadsheetGuard,
} from './values/text.ts';

export interface Target extends Conventions {
  readonly path: string;
  readonly type: ValueType;
}

const ROUNDED_ID = /^\d([.,]\d+)?E\+\d\d$/i;
const DIGITS_PATH = /^profile\.(phone|cell|address\.postalCode)$/;
/** Collection would refuse the whole event for a bad value in one of these. */
const CHECKED_PATH = /^timezone$|^profile\.location\./;
/** Google Contacts joins the values of one kind with this. The first is the main one. */
const FURTHER_VALUES = / ::: .*/s;
const EXPECTED: Partial<Record<ValueType, string>> = {
  number: 'a number',
  date: 'a date',
  boolean: 'yes or no',
  id: 'a whole id: a spreadsheet has rounded it',
};
const EXPECTED_AT = new Map([
  ['email', 'one email address'],
  [CURRENCY, 'a currency code such as EUR'],
]);

/** A cell's value for its place in the event, or undefined where it says nothing. */
export function convertCell(
  cell: Json,
  target: Target,
  label: string,
  now?: Instant,
): Json | undefined {
  const { path } = target;
  const value = readCell(cell, target, label);
  if (value === undefined) return undefined;

  if (CHECKED_PATH.test(path)) checkAttributes(nest(new Map([[path, value]])));
  if (path !== 'profile.birthDate' || typeof value !== 'string' || now === undefined) return value;
  return inThePast(value, String(cell), label, now);
}

export function addressesIn(text: string): string[] {
  return text.toLowerCase().match(/[^\s@,;:|/<>"()]+@[^\s@,;:|/<>"()]*[\p{L}\d]/gu) ?? [];
}

/** A year of two digits that would be in the future is of the century before. */
function inThePast(birthDate: string, text: string, label: string, now: Instant): string {
  if (birthDate <= toIso(now)) return birthDate;
  if (!/\d{4}/.test(text)) return birthDate.replace(/^20/, '19');
  throw badInput('profile.birthDate', `${quote(text)} in ${label} is in the future.`);
}

function readCell(cell: Json, target: Target, label: string): Json | undefined {
  const { path, type } = target;
  if (cell === null) return /^profile\.(?!consent)/.test(path) ? null : undefined;
  if (type === 'any' || (type === 'set' && Array.isArray(cell))) return cell;
  if (typeof cell === 'object') throw badInput(path, `${label} holds a list, not a single value.`);
  if (typeof cell === 'number' && type === 'number') return cell;

  const text = withoutSpreadsheetGuard(String(cell));
  if (isBlank(text, target)) return undefined;

  const value = readAs(text, target);
  if (value !== undefined) return value;

  const { dateOrder, decimal } = target;
  const convention = dateOrder
    ? ` in ${dateOrder} order`
    : decimal
      ? ` with a decimal ${decimal}`
      : '';
  const expected = EXPECTED_AT.get(path) ?? EXPECTED[type];
  throw badInput(path, `${quote(text)} in ${label} is not ${expected}${convention}.`);
}

/** An amount of "n/a" is not passed over: the order would count as free. */
function isBlank(text: string, { path, type }: Target): boolean {
  if (path === 'transaction.total' || path === 'item.value') return text === '';
  const isFreeText = type === 'text' || path === 'username';
  return text === '' || isErrorValue(text) || (!isFreeText && meansNoValue(text));
}

function readAs(text: string, { path, type, dateOrder, decimal, isUtc }: Target): Json | undefined {
  if (path === CURRENCY) return /^[a-z]{3}$/i.test(text) ? text.toUpperCase() : currencyIn(text);

  switch (type) {
    case 'number':
      return pick(readNumber(text), decimal);
    case 'date': {
      const date = readDateFromDigits(text) ?? pick(readDate(text), dateOrder);
      return isUtc && date ? inUtc(date) : date;
    }
    case 'boolean':
      // A column of cancellations may hold the time of each.
      return (
        readLooseBoolean(text) ??
        (path === 'transaction.cancelled' && /\d\d/.test(text) ? true : undefined)
      );
    case 'json':
      return readJsonCell(text);
    case 'set':
      return splitList(text);
    case 'id':
      if (path === 'email') return readAddress(text.replace(FURTHER_VALUES, ''));
      return ROUNDED_ID.test(text) ? undefined : withoutFraction(text);
    default:
      return DIGITS_PATH.test(path) ? withoutFraction(text.replace(FURTHER_VALUES, '')) : text;
  }
}

function inUtc(iso: string): string {
  return iso.endsWith('Z') ? iso : `${iso}${iso.includes('T') ? '' : 'T00:00:00'}Z`;
}

/** With no convention settled, a value must mean one thing only. */
export function pick<Way extends string, T>(
  readings: Partial<Record<Way, T>>,
  way?: Way,
): T | undefined {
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
  return (isAddress(bare) && !bare.includes(':')) || !bare.includes('@') ? bare : undefined;
}
