import { quote } from '../../domain/activity/attributes.ts';
import { corrected } from '../../domain/activity/clock-skew.ts';
import { parseTime } from '../../domain/activity/normalize.ts';
import {
  ATTRIBUTE_GROUPS,
  ATTRIBUTES,
  type EventType,
  eventTypeOf,
} from '../../domain/activity/schema.ts';
import {
  deepMerge,
  isJsonObject,
  type Json,
  type JsonObject,
  ownValue,
} from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { isMailStatusName, isOptOutName, obviousPath } from '../../files/column-names.ts';
import {
  EMAIL_CONSENT,
  isConsentPath,
  nest,
  STANDARD_PATHS,
  type Values,
} from '../../files/paths.ts';
import { readDate, readDateFromDigits } from '../../files/values/date.ts';
import { isOptOut, saysNoMail } from '../../files/values/status.ts';

/** The keys of Lytics' default mapping, and where the standard schema has each. */
const LYTICS_KEYS = new Map(
  Object.entries({
    user_id: 'userId',
    userid: 'userId',
    first_name: 'profile.firstName',
    last_name: 'profile.lastName',
    phone: 'profile.phone',
    cell: 'profile.cell',
    age: 'profile.age',
    gender: 'profile.gender',
    city: 'profile.address.addressLocality',
    state: 'profile.address.addressRegion',
    zip: 'profile.address.postalCode',
    postal_code: 'profile.address.postalCode',
    country: 'profile.address.addressCountry',
    url: 'site.url',
    _ref: 'site.referralDomain',
    _ul: 'site.language',
    _device: 'site.device',
    _v: 'site.tagVersion',
    utm_id: 'campaign.campaignId',
    utm_source: 'campaign.source',
    utm_medium: 'campaign.medium',
    utm_campaign: 'campaign.name',
    utm_term: 'campaign.term',
    utm_content: 'campaign.content',
  }),
);

const GROUPS = new Set<string>([
  ...ATTRIBUTE_GROUPS,
  'items',
  'bounce',
  'pushSubscription',
  'consentForm',
]);
const COMMERCE: readonly unknown[] = [
  'cart-add',
  'cart-remove',
  'checkout',
  'purchase',
  'refund',
] satisfies EventType[];
/** The tag's own keys, and the reports of Lytics' widgets. */
const TECHNICAL_KEY = /^(_|pf-)/;

export interface FlatOptions {
  /** The key that holds the event's time. */
  readonly timestampField?: string;
  readonly skewMs?: number;
}

/** Reads an event as Lytics' senders write it. One in the standard schema keeps its meaning. */
export function fromFlatEvent(sent: unknown, options: FlatOptions): unknown {
  if (!isJsonObject(sent)) return sent;

  const label = sent._e && typeof sent._e !== 'object' ? String(sent._e) : undefined;
  const event = sent.event ?? (label === 'pv' ? 'view' : 'custom');
  const type = typeof event === 'string' ? eventTypeOf(event) : undefined;
  const isUnnamed = (sent.event ?? label) === undefined;
  const describesPerson = type === 'identify' || isUnnamed;

  const kept: [string, Json][] = [['event', event]];
  const moved: Values = new Map();
  if (type === 'custom' && label) moved.set('name', label);

  for (const [key, value] of Object.entries(sent)) {
    if (key === 'event' || key === options.timestampField) continue;
    const path = pathOf(key, describesPerson, COMMERCE.includes(type));
    // A guess must not get the event refused.
    const fits = path && (key === path || !STANDARD_PATHS.has(path) || typeof value !== 'object');
    if (fits) moved.set(path, key === '_ref' ? hostOf(String(value)) : value);
    else kept.push([key, value]);
    // It is a field like any other, and a choice once it is a topic's.
    const asChoice = `profile.${key}`;
    if (describesPerson && isConsentPath(asChoice) && !STANDARD_PATHS.has(asChoice))
      moved.set(asChoice, value);
  }
  if (describesPerson && Object.entries(sent).some(optsOut)) moved.set(EMAIL_CONSENT, false);

  const unmoved = Object.fromEntries(kept);
  const standard = moved.size === 0 ? unmoved : deepMerge(nest(moved), unmoved);
  const timestamp = timeOf(sent, options);
  return timestamp === undefined ? standard : { ...standard, timestamp };
}

/** Where a flat key belongs, or nothing if it stays on the event as it is. */
function pathOf(key: string, describesPerson: boolean, isCommerce: boolean): string | undefined {
  const [group = '', ...inner] = key.split('.', 4);
  if (GROUPS.has(group)) return inner.length === 1 || inner.length === 2 ? key : undefined;
  if (LYTICS_KEYS.has(key)) return LYTICS_KEYS.get(key);
  if (describesPerson && key === 'name') return 'profile.name';
  if (describesPerson && key === 'title') return 'profile.jobTitle';
  if (STANDARD_PATHS.has(key) || TECHNICAL_KEY.test(key) || key === 'topics') return undefined;

  const obvious = describesPerson || isCommerce ? obviousPath(key, isCommerce) : undefined;
  if (obvious && obvious !== 'timestamp' && obvious !== 'event') {
    const isOfPerson = obvious.startsWith('profile.') && ATTRIBUTES.has(obvious);
    if (describesPerson || !isOfPerson) return obvious;
  }
  return describesPerson ? `profile.${key.replaceAll('.', '\\.')}` : undefined;
}

/** As in a file import, where the key would name a column. */
function optsOut([key, value]: [string, Json]): boolean {
  if (typeof value === 'object') return false;
  const text = String(value).trim();
  return isOptOutName(key) ? isOptOut(text) : saysNoMail(text) && isMailStatusName(key);
}

export function hostOf(url: string): string {
  return url.replace(/^\w+:\/\//, '').split(/[/?#]/, 1)[0] ?? '';
}

function timeOf(sent: JsonObject, { timestampField, skewMs }: FlatOptions): Json | undefined {
  if (timestampField !== undefined) return lenientTime(sent, timestampField);
  return corrected(sent.timestamp ?? sent._ts, skewMs ?? 0);
}

/** A date that could be either way round has its month first, as Lytics reads it. */
function lenientTime(sent: JsonObject, field: string): Json {
  const value = ownValue(sent, field) ?? '';
  if (value === '') throw badInput(field, `The event has no "${field}" to give its time.`);
  if (parseTime(value, 'UTC') !== undefined) return value;

  const text = typeof value === 'object' ? '' : String(value).trim();
  const { mdy, dmy } = readDate(text);
  const time = mdy ?? dmy ?? readDateFromDigits(text);
  if (time === undefined) throw badInput(field, `"${field}" is not a time: ${quote(value)}.`);
  return time;
}
