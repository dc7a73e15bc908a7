// The meaning of a rule, written for plainness and sharing no code with the real drivers.
import { DateTime } from 'luxon';
import { countryCode } from '../../src/domain/common/country.ts';
import type { Rule, RuleEnv, Subject } from '../../src/domain/rules/rule.ts';

const UNKNOWN = undefined;
const UNITS = {
  s: 'seconds',
  m: 'minutes',
  h: 'hours',
  d: 'days',
  w: 'weeks',
  M: 'months',
  y: 'years',
};
const BUILDER_DATES = ['AFTER', 'BEFORE', 'BETWEEN'];

const isText = (value) => typeof value === 'string';
const isScalar = (value) => typeof value !== 'object' || value instanceof Date;
const itemsOf = (value) => (value instanceof Set || value instanceof Map ? [...value.keys()] : []);
const secondOf = (ms) => Math.floor(ms / 1000);

function asNumber(value) {
  if (typeof value === 'number') return value;
  return isText(value) && /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(value) ? +value : undefined;
}

function asBoolean(value) {
  const word = isScalar(value) && String(value).toLowerCase();
  return word === 'true' || word === 'false' ? word === 'true' : undefined;
}

function asDate(value, zone) {
  if (value instanceof Date) return DateTime.fromJSDate(value);
  const date = isText(value) && /^\d{4}-\d\d-\d\d/.test(value) && DateTime.fromISO(value, { zone });
  return date?.isValid ? date : undefined;
}

function relativeDate(value, now) {
  const [, amount, unit] = (isText(value) && /^now([+-]\d+)([smhdwMy])$/.exec(value)) || [];
  return unit && DateTime.fromMillis(now, { zone: 'UTC' }).plus({ [UNITS[unit]]: +amount });
}

/** A right-hand value, with the first and last second that it covers if it is a date. */
function boundOf(value, { operator, zone, now }, isLiteral) {
  const isBuilder = BUILDER_DATES.includes(operator);
  let date = asDate(value, zone);
  if (isLiteral && isText(value)) {
    const american = DateTime.fromFormat(value, 'MM/dd/yyyy', { zone });
    date ??= relativeDate(isBuilder && value === 'now' ? 'now+0s' : value, now);
    date ??= american.isValid ? american : undefined;
  }
  if (!date && asNumber(value) >= 1e11) date = DateTime.fromMillis(asNumber(value));
  if (!date) return { value };

  const last = isBuilder && /^\d{4}-\d\d-\d\d$/.test(value) ? date.endOf('day') : date;
  return { value, first: secondOf(+date), last: secondOf(+last) };
}

function equals(value, bound) {
  if (value instanceof Date) return secondOf(+value) === bound.first;
  if (!isScalar(value) || bound.value instanceof Date) return false;
  if (typeof value === typeof bound.value) return value === bound.value;

  const convert = [value, bound.value].some((v) => typeof v === 'number') ? asNumber : asBoolean;
  return convert(value) !== undefined && convert(value) === convert(bound.value);
}

/** `holds` gets -1, 0 or 1 for each bound: the value is below, at or above it. */
function ordered(value, bounds, zone, holds) {
  const allDates = bounds.every((bound) => bound.first !== undefined);
  if (value instanceof Set) {
    const dates = itemsOf(value).flatMap((item) => asDate(item, zone)?.toJSDate() ?? []);
    return allDates ? dates.some((date) => ordered(date, bounds, zone, holds)) : UNKNOWN;
  }

  const hasNumber = [value, ...bounds.map((b) => b.value)].some((v) => typeof v === 'number');
  if (hasNumber && asNumber(value) !== undefined) {
    const signs = bounds.map((bound) => Math.sign(asNumber(value) - asNumber(bound.value)));
    return signs.some(Number.isNaN) ? UNKNOWN : holds(...signs);
  }

  const date = asDate(value, zone);
  if (!date || !allDates) return UNKNOWN;
  const second = secondOf(+date);
  return holds(...bounds.map(({ first, last }) => (second < first ? -1 : +(second > last))));
}

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

function globSource(glob) {
  return glob.replace(/[*%]+|\[[^\]]+\]|./gsu, (piece) => {
    if (/^[*%]/.test(piece)) return piece.length > 1 ? '.*' : '[^/]*';
    if (piece === '?') return '.';
    return /^\[.+\]$/s.test(piece) ? piece.replace(/^\[!(?=.+\])/, '[^') : escaped(piece);
  });
}

function textual(value, source) {
  const pattern = new RegExp(`^${source}$`, 'su');
  if (value instanceof Set) return itemsOf(value).some((item) => pattern.test(item));
  return isText(value) ? pattern.test(value) : UNKNOWN;
}

function distanceKm(a, b) {
  const [lat1, lat2, apart] = [a.lat, b.lat, a.lon - b.lon].map((angle) => (angle * Math.PI) / 180);
  const cosine =
    Math.sin(lat1) * Math.sin(lat2) + Math.cos(lat1) * Math.cos(lat2) * Math.cos(apart);
  return 6371.0088 * Math.acos(Math.min(1, cosine));
}

function absent(operator) {
  return operator === 'STRICTLY_BETWEEN' ? UNKNOWN : operator === 'NOT_EQUALS';
}

function judge(value, bounds, { operator, zone }) {
  if (value === undefined) return absent(operator);
  const given = bounds[0]?.value;
  const order = (holds) => ordered(value, bounds, zone, holds);

  return {
    EXISTS: () => value !== '',
    EQUALS: () => equals(value, bounds[0]),
    NOT_EQUALS: () => (isScalar(value) ? !equals(value, bounds[0]) : UNKNOWN),
    ONE_OF: () => [value, ...itemsOf(value)].some((v) => bounds.some((bound) => equals(v, bound))),
    GREATER_THAN: () => order((sign) => sign > 0),
    AFTER: () => order((sign) => sign > 0),
    AT_LEAST: () => order((sign) => sign >= 0),
    LESS_THAN: () => order((sign) => sign < 0),
    BEFORE: () => order((sign) => sign < 0),
    AT_MOST: () => order((sign) => sign <= 0),
    BETWEEN: () => order((low, high) => low >= 0 && high <= 0) === true,
    STRICTLY_BETWEEN: () => order((low, high) => low > 0 && high < 0),
    CONTAINS: () =>
      isText(value) ? value.includes(given) : value instanceof Set && value.has(given),
    SUBSTRING: () => textual(value, `.*${escaped(String(given))}.*`),
    LIKE: () => textual(value, given.split('*').map(escaped).join('.*')),
    GLOB: () => textual(value, globSource(String(given))),
    WITHIN: () => value.lat !== undefined && distanceKm(value, given) <= given.km,
  }[operator]();
}

function read({ field, key }, operator, { env, subject }) {
  const [, head, rest] = /^([^.]*)\.?(.*)$/s.exec(field);
  const [map, entry] = key === undefined ? [head, rest || undefined] : [field, key];
  const value = subject.field(field, key) ?? (entry ? subject.field(map, entry) : undefined);

  const definition = env.fieldOf(map);
  const isCounter = definition?.zeroWhenAbsent && (definition.type === 'map') === Boolean(entry);
  return value ?? (isCounter && operator !== 'EXISTS' ? 0 : undefined);
}

function hasAnniversary(value, [from, to], { env, now }) {
  const zone = env.timeZone;
  const isDay = isText(value) && /^(-|\d{4})-\d\d-\d\d$/.test(value);
  if (!isDay && !(value instanceof Date)) return false;

  const dayOf = (date) => DateTime.utc(date.year, date.month, date.day);
  const day = dayOf(asDate(isDay ? value.replace(/^-/, '2000') : value, zone).setZone(zone));
  const today = dayOf(DateTime.fromMillis(now, { zone }));
  return [-2, -1, 0, 1, 2].some((shift) => {
    const years = today.year - day.year + shift;
    const { days } = day.plus({ years }).diff(today, 'days');
    return years >= 1 && days >= from && days <= to;
  });
}

function inShare({ field, key, operator, value: percent }, world) {
  const name = JSON.stringify([field, key ?? null, operator, percent]);
  const threshold = world.env.thresholds?.at(name, world.now);
  const value = read({ field, key }, 'EXISTS', world);
  if (!threshold || !(threshold.isDate ? value instanceof Date : typeof value === 'number'))
    return false;
  return operator === 'TOP_PERCENT' ? +value >= threshold.value : +value <= threshold.value;
}

function lowered(value) {
  if (value instanceof Set) return new Set(itemsOf(value).map(lowered));
  if (value instanceof Map) return new Map(itemsOf(value).map((key) => [lowered(key), true]));
  return isText(value) ? value.toLowerCase() : value;
}

function gap({ left, operator, right: [right], byDays = 0 }, world) {
  const values = [left, right].map((place) => read(place, 'EXISTS', world));
  if (values.includes(undefined)) return false;
  const [a, b] = values.map((value) => asDate(value, world.env.timeZone));
  if (!a || !b) return UNKNOWN;
  const [later, earlier] = operator === 'AFTER' ? [a, b] : [b, a];
  return secondOf(+later) - secondOf(+earlier) > byDays * 86_400;
}

function condition(rule, world) {
  const { operator } = rule;
  if (operator.endsWith('_PERCENT')) return inShare(rule, world);
  const context = { operator, zone: world.env.timeZone, now: world.now };
  const isCountry = rule.field === 'country' && /EQUALS|ONE_OF/.test(operator) && !rule.key;
  const bounds = [rule.value ?? []]
    .flat()
    .map((value) => (isCountry && isText(value) && countryCode(value)) || value)
    .map((value) => boundOf(value, context, true));

  const value = read(rule, operator, world);
  const holds = (found) => {
    if (operator === 'ANNIVERSARY') return hasAnniversary(found, rule.value, world);
    if (!rule.ignoreCase) return judge(found, bounds, context);
    const lower = bounds.map((bound) => ({ ...bound, value: lowered(bound.value) }));
    return judge(lowered(found), lower, context);
  };
  return rule.anyKey ? value instanceof Map && [...value.values()].some(holds) : holds(value);
}

function comparison({ left, operator, right }, world) {
  const context = { operator, zone: world.env.timeZone, now: world.now };
  const value =
    typeof left === 'object'
      ? read(left, operator, world)
      : (relativeDate(left, world.now)?.toJSDate() ?? left);

  const bounds = right.flatMap((operand) => {
    if (typeof operand !== 'object') return boundOf(operand, context, true);
    const found = read(operand, operator, world);
    if (found !== undefined && isScalar(found)) return boundOf(found, context, false);
    return operator === 'ONE_OF' ? itemsOf(found).map((v) => boundOf(v, context, false)) : UNKNOWN;
  });
  return bounds.includes(UNKNOWN) ? absent(operator) : judge(value, bounds, context);
}

function truthOf(rule, world) {
  const holds = (child) => truthOf(child, world) === true;

  switch (rule.type) {
    case 'everyone':
      return true;
    case 'audience':
      return world.subject.isMember(rule.id);
    case 'or':
      return rule.rules.some(holds);
    case 'and': {
      const failed = rule.rules.find((child) => !holds(child));
      return failed ? truthOf(failed, world) : true;
    }
    case 'not': {
      const truth = truthOf(rule.rule, world);
      return truth === UNKNOWN && rule.keepsUnknown ? UNKNOWN : !truth;
    }
    case 'group': {
      const included = rule.items.filter((item) => !item.excluded).map((item) => item.rule);
      const excluded = rule.items.filter((item) => item.excluded).map((item) => item.rule);
      const type = rule.connector === 'OR' && included.length > 1 ? 'or' : 'and';
      return truthOf({ type, rules: included }, world) && !excluded.some(holds);
    }
    case 'score': {
      const total = rule.terms.reduce((sum, term) => sum + (holds(term.rule) ? term.points : 0), 0);
      return total === rule.threshold ? holds(rule.onTie) : total > rule.threshold;
    }
    default:
      if (rule.type === 'condition') return condition(rule, world);
      return BUILDER_DATES.includes(rule.operator) ? gap(rule, world) : comparison(rule, world);
  }
}

export function naiveMatches(rule: Rule, env: RuleEnv, subject: Subject, now: number): boolean {
  return truthOf(rule, { env, subject, now }) === true;
}
