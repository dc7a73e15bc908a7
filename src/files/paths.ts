import { closest, distance } from 'fastest-levenshtein';
import { ATTRIBUTES, IDENTIFIER_KINDS } from '../domain/activity/schema.ts';
import type { Json, JsonObject } from '../domain/common/json.ts';
import { badInput } from '../domain/common/refusal.ts';
import type { ColumnType } from './options.ts';

/**
 * `optOut` is a column that says who must not be mailed, `orderStatus` one that says which orders
 * do not count, `json` one of lists or maps written as JSON, and `any` keeps a value as JSON gave it.
 */
export type ValueType = ColumnType | 'id' | 'optOut' | 'orderStatus' | 'json' | 'any';

/** An event in the making: its values by path. */
export type Values = Map<string, Json>;

export const EMAIL_CONSENT = 'profile.consent.email';
export const SMS_CONSENT = 'profile.consent.sms';
export const CURRENCY = 'transaction.currency';

/** Holds how much of an order was refunded, until that becomes an event of its own. */
export const REFUNDED = 'transaction.refunded';

/** These hold separate columns until they are joined to the timestamp. */
export const TIME_OF_DAY = '(time of day)';
export const TIME_ZONE = '(time zone)';

export const STANDARD_PATHS: ReadonlyMap<string, ValueType> = new Map<string, ValueType>([
  ...ATTRIBUTES,
  ...[...IDENTIFIER_KINDS, 'transaction.orderId'].map((path) => [path, 'id'] as const),
  ['event', 'text'],
  ['name', 'text'],
  ['messageId', 'text'],
  ['timestamp', 'date'],
  ['passive', 'boolean'],
  ['bounce.type', 'text'],
  [REFUNDED, 'number'],
]);

const CUSTOM_PATH = /^profile(\.[^.]+){1,2}$/;
const CLOSED_GROUP = /^profile\.(consent$|(consent|address|organization|location)\.)/;

export function isIdentifierPath(path: string | undefined): boolean {
  return IDENTIFIER_KINDS.some((kind) => kind === path);
}

/** Of a channel, or of a topic by its slug. */
export function isConsentPath(path: string): boolean {
  return /^profile\.consent\.[a-z0-9_][a-z0-9_-]*$/.test(path);
}

/** What is left of a name without its case, accents, spaces and punctuation. */
export function nameKey(name: string): string {
  return name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Refuses a path that is unknown, or so close to a standard one that it must be a slip. */
export function checkPath(path: string, flag: 'map' | 'set'): void {
  if (STANDARD_PATHS.has(path)) return;

  const paths = [...STANDARD_PATHS.keys()];
  const key = nameKey(path);
  const sameName = paths.find((known) => [key, `profile${key}`].includes(nameKey(known)));
  const nearest = sameName ?? closest(path, paths);
  const isSlip = sameName !== undefined || isMistyped(path, nearest);
  if (CUSTOM_PATH.test(path) && !CLOSED_GROUP.test(path) && !isSlip) return;
  // A misspelt channel, taken for a topic, would leave those who opted out mailable.
  if (isConsentPath(path) && !isSlip && !isNear(path, EMAIL_CONSENT)) return;

  const advice =
    isSlip || distance(path, nearest) <= path.length / 3
      ? `Did you mean ${nearest}?`
      : 'A field of your own is profile.NAME.';
  throw badInput(flag, `--${flag}: "${path}" is not a standard path. ${advice}`);
}

/** Short names are too often words of their own. */
function isMistyped(path: string, known: string): boolean {
  return known.length - known.lastIndexOf('.') > 6 && isNear(path, known);
}

/** One letter missing or extra, or two swapped. */
function isNear(path: string, known: string): boolean {
  const letters = (text: string) => [...text].sort().join('');
  if (path.length !== known.length) return distance(path, known) === 1;
  return distance(path, known) === 2 && letters(path) === letters(known);
}

export function take(values: Values, path: string): Json | undefined {
  const value = values.get(path);
  values.delete(path);
  return value;
}

type Branch = Map<string, Json | Branch>;

/** Builds the nested event. Maps on the way keep a key such as `__proto__` plain data. */
export function nest(values: Values): JsonObject {
  const root: Branch = new Map();

  for (const [path, value] of values) {
    const keys = path.split(/(?<!\\)\./).map((key) => key.replaceAll('\\.', '.'));
    const leaf = keys.pop() ?? '';
    keys.reduce(branchAt, root).set(leaf, value);
  }
  return toObject(root);
}

function branchAt(parent: Branch, key: string): Branch {
  const existing = parent.get(key);
  const branch: Branch = existing instanceof Map ? existing : new Map();
  parent.set(key, branch);
  return branch;
}

function toObject(branch: Branch): JsonObject {
  return Object.fromEntries(
    [...branch].map(([key, value]) => [key, value instanceof Map ? toObject(value) : value]),
  );
}
