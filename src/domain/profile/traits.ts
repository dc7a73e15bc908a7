import { type Activity, itemsOf, numberAt, type Place } from '../activity/activity.ts';
import { ATTRIBUTE_GROUPS, ATTRIBUTES } from '../activity/schema.ts';
import { CalendarDay, isDay } from '../common/calendar-day.ts';
import { countryCode } from '../common/country.ts';
import type { FieldValue, Scalar } from '../common/field.ts';
import { isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import { parseIsoTime } from '../common/time.ts';
import { birthDateIn } from './birth-date.ts';

type StoredScalar =
  string | number | boolean | { readonly date: number } | { readonly day: string };

/** A field's value in a form that JSON can hold. `null` clears the field. */
export type Trait =
  | null
  | StoredScalar
  | { readonly set: readonly string[] }
  | { readonly map: readonly (readonly [string, StoredScalar])[] }
  | { readonly geo: readonly [lat: number, lon: number] };

/** Traits from the request's origin carry this prefix, and give way to stated ones. */
export const INFERRED = '~';

export function traitCell(name: string): string {
  return `=${name}`;
}

/** Ends the `order` of a trait's cell that an unproven browser gave. */
export const DESCRIBED = '?';

const FIELD_NAME_LENGTH_MAX = 200;

const RENAMED = new Map([
  ['address.addressCountry', 'country'],
  ['address.addressRegion', 'region'],
  ['address.addressLocality', 'city'],
  ['address.postalCode', 'postalCode'],
]);
const TEXT_FIELDS = new Set(RENAMED.values());
const NESTED_GROUPS = ['address', 'organization'];

/** The fields of the standard schema, which are right to name before anyone has them. */
export const STANDARD_FIELDS = [...ATTRIBUTES.keys()]
  .map((path) => path.replace(/^profile\./, ''))
  .map((name) => RENAMED.get(name) ?? name);

/**
 * The fields that an event sets to their latest value. A profile key that would hide a field
 * which Baton works out itself keeps its `profile.` prefix.
 */
export function traitsOf(
  activity: Activity,
  isReserved: (name: string) => boolean,
): Map<string, Trait> {
  const traits = new Map<string, Trait>();
  const { attributes } = activity;
  const zone = activity.zone ?? 'UTC';

  const addStandard = (group: Json | undefined, prefix: string) => {
    if (!isJsonObject(group)) return;
    for (const [key, value] of Object.entries(group)) {
      const type = ATTRIBUTES.get(prefix + key);
      if (type) traits.set(prefix + key, toTrait(value, zone, type === 'text'));
    }
  };

  const addProfile = (group: JsonObject, prefix: string) => {
    for (const [key, value] of Object.entries(group)) {
      const path = prefix + key;
      if (path === 'consent' && isJsonObject(value)) continue;

      if (isJsonObject(value) && (NESTED_GROUPS.includes(path) || !isFlat(value))) {
        addProfile(value, `${path}.`);
      } else if (path === 'birthDate' && typeof value === 'string') {
        const day = birthDateIn(value.trim(), zone, activity.time);
        if (day !== undefined) traits.set(path, toTrait(day, zone, false));
      } else if (path !== '' && path.length <= FIELD_NAME_LENGTH_MAX) {
        const collides = isReserved(path) || (path === 'location' && !isPointOrNone(value));
        const name = RENAMED.get(path) ?? (collides ? `profile.${path}` : path);
        traits.set(name, profileTrait(name, path, value, zone));
      }
    }
  };

  if (isJsonObject(attributes.profile)) addProfile(attributes.profile, '');
  addStandard(attributes, '');
  for (const group of ATTRIBUTE_GROUPS) {
    if (group === 'profile' || (group === 'transaction' && isSideNote(activity))) continue;
    addStandard(group === 'item' ? itemsOf(activity).at(-1) : attributes[group], `${group}.`);
  }
  if (activity.place) addPlace(traits, activity.place);
  return traits;
}

/** A file's refund column gives a passive refund beside the order, which should not hide it. */
function isSideNote({ type, attributes }: Activity): boolean {
  return type === 'refund' && attributes.passive === true;
}

function addPlace(traits: Map<string, Trait>, { country, region, city, lat, lon }: Place): void {
  const hasPoint = lat !== undefined && lon !== undefined;
  traits.set(`${INFERRED}country`, country ? (countryCode(country) ?? null) : null);
  traits.set(`${INFERRED}region`, region ?? null);
  traits.set(`${INFERRED}city`, city ?? null);
  traits.set(`${INFERRED}location`, hasPoint ? { geo: [lat, lon] } : null);
}

function profileTrait(name: string, path: string, value: Json, zone: string): Trait {
  if (name === 'country' && typeof value === 'string') return countryCode(value) ?? (value || null);
  if (name === 'location' && isJsonObject(value)) {
    const { lat, lon } = value;
    if (typeof lat === 'number' && typeof lon === 'number') return { geo: [lat, lon] };
  }
  const isText = TEXT_FIELDS.has(name) || ATTRIBUTES.get(`profile.${path}`) === 'text';
  return toTrait(value, zone, isText);
}

function isPointOrNone(value: Json): boolean {
  return value === null || ['lat', 'lon'].every((key) => numberAt(value, key) !== undefined);
}

function isFlat(object: JsonObject): boolean {
  return Object.values(object).every((value) => value === null || typeof value !== 'object');
}

export function toTrait(value: Json, zone: string, isText: boolean): Trait {
  if (value === null || value === '') return null;
  if (typeof value !== 'object') return isText ? String(value) : toScalar(value, zone);

  if (isJsonObject(value)) {
    const map = Object.entries(value).flatMap(([key, entry]) =>
      typeof entry === 'object' ? [] : [[key, toScalar(entry, zone)] as const],
    );
    return map.length > 0 ? { map } : null;
  }

  const set = value
    .filter((item) => item !== null && item !== '')
    .map((item) => (typeof item === 'string' ? item : JSON.stringify(item)));
  return set.length > 0 ? { set } : null;
}

function toScalar(value: string | number | boolean, zone: string): StoredScalar {
  if (typeof value !== 'string') return value;
  if (isDay(value)) return { day: value };
  const date = parseIsoTime(value, zone);
  return date === undefined ? value : { date };
}

/** Days start in `timeZone`. */
export function valueOfTrait(
  trait: Trait | undefined,
  valuesMax: number,
  timeZone: string,
): FieldValue | undefined {
  if (trait === null || trait === undefined) return undefined;
  if (typeof trait !== 'object' || 'date' in trait || 'day' in trait)
    return fromScalar(trait, timeZone);
  if ('geo' in trait) return { lat: trait.geo[0], lon: trait.geo[1] };
  if ('set' in trait) return new Set(trait.set.slice(-valuesMax));
  return new Map(
    trait.map.slice(-valuesMax).map(([key, entry]) => [key, fromScalar(entry, timeZone)]),
  );
}

function fromScalar(scalar: StoredScalar, timeZone: string): Scalar {
  if (typeof scalar !== 'object') return scalar;
  return 'day' in scalar ? CalendarDay.inZone(scalar.day, timeZone) : new Date(scalar.date);
}
