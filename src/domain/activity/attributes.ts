import { currencyCode } from '../common/currency.ts';
import { isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import { badInput } from '../common/refusal.ts';
import { isTimeZone, parseEpochTime, toIso } from '../common/time.ts';
import { numberAt, textAt } from './activity.ts';
import { inexactId, isInexact } from './exact-ids.ts';
import { ATTRIBUTES, type AttributeType } from './schema.ts';

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)$/;
const MAGNITUDE_MAX = 1e15;
const YES = ['true', 'yes', '1'];
const NO = ['false', 'no', '0'];

/** The paths that hold standard attributes, such as `profile` and `profile.address`. */
const GROUPS = new Set(
  [...ATTRIBUTES.keys()].flatMap((path) =>
    path.includes('.') ? [path.slice(0, path.lastIndexOf('.'))] : [],
  ),
);
/** Senders often put plain text here, which is kept as a field of its own. */
const GROUPS_OR_TEXT = ['profile.address', 'profile.organization', 'profile.location'];

/** Gives standard attributes their proper types, and keeps everything else as it was sent. */
export function checkAttributes(sent: JsonObject): JsonObject {
  const attributes = checkGroup(sent, '', '');

  const timeZone = textAt(attributes, 'timezone');
  if (timeZone !== undefined && !isTimeZone(timeZone)) {
    throw badInput('timezone', `timezone ${quote(timeZone)} is not a zone such as Europe/Oslo.`);
  }

  const lat = numberAt(attributes, 'profile', 'location', 'lat') ?? 0;
  const lon = numberAt(attributes, 'profile', 'location', 'lon') ?? 0;
  if (Math.abs(lat) > 90 || Math.abs(lon) > 180) {
    throw badInput(
      'profile.location',
      'profile.location needs lat within ±90 and lon within ±180.',
    );
  }
  return attributes;
}

/** `shownPrefix` differs from `prefix` inside `items`, where a refusal should name the index. */
function checkGroup(group: JsonObject, prefix: string, shownPrefix: string): JsonObject {
  const checked = { ...group };
  for (const key of Object.keys(group)) {
    checked[key] = checkValue(group[key] as Json, prefix + key, shownPrefix + key);
  }
  return checked;
}

function checkValue(value: Json, path: string, shown: string): Json {
  if (value === null || value === undefined) return value;

  if (path === 'items' && Array.isArray(value)) {
    return value.map((item, index) => checkValue(item, 'item', `items.${index}`));
  }
  if (GROUPS.has(path)) {
    if (isJsonObject(value)) return checkGroup(value, `${path}.`, `${shown}.`);
    if (GROUPS_OR_TEXT.includes(path)) return value;
    throw badInput(shown, `${shown} must be an object, not ${quote(value)}.`);
  }

  const type = ATTRIBUTES.get(path);
  if (type === undefined) return value;
  if (type === 'text' && isInexact(value)) throw inexactId(shown);
  if (path === 'transaction.currency') return checkCurrency(value, shown);
  return checkType(value, type, shown);
}

/** The value in this type, as when a number comes as text. */
export function checkType(value: Json, type: AttributeType, shown: string): Json {
  const converted = convert(value, type);
  if (converted !== undefined) return converted;
  throw badInput(shown, `${shown} must be ${EXPECTED[type]}, not ${quote(value)}.`);
}

function checkCurrency(value: Json, shown: string): Json {
  if (value === '') return null;
  const code = typeof value === 'string' ? currencyCode(value) : undefined;
  if (code) return code;
  throw badInput(shown, `${shown} must be an ISO 4217 code such as EUR, not ${quote(value)}.`);
}

const EXPECTED: Record<AttributeType, string> = {
  text: 'text',
  number: 'a number',
  boolean: 'true or false',
  date: 'a date',
  any: 'text, a number, or true or false',
};

function convert(value: Json, type: AttributeType): Json | undefined {
  if (typeof value === 'object') return undefined;
  if (type === 'text') return String(value);
  if (type === 'any') return value;
  if (type === 'date') {
    const instant = parseEpochTime(String(value).trim());
    return instant === undefined ? value : toIso(instant);
  }

  const text = String(value).trim().toLowerCase();
  if (text === '') return null;
  if (type === 'boolean') return booleanIn(text);

  const isNumeric = typeof value === 'number' || DECIMAL.test(text);
  return isNumeric && Math.abs(Number(value)) < MAGNITUDE_MAX ? Number(value) : undefined;
}

export function booleanIn(value: Json): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const text = typeof value === 'object' ? '' : String(value).trim().toLowerCase();
  return YES.includes(text) || (NO.includes(text) ? false : undefined);
}

/** A value short enough for a message. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
