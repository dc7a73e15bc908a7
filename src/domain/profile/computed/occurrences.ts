import { type Activity, itemsOf, valueAt } from '../../activity/activity.ts';
import { ATTRIBUTES, IDENTIFIER_KINDS } from '../../activity/schema.ts';
import type { FieldDefinition, FieldValue, ScalarType } from '../../common/field.ts';
import type { Json } from '../../common/json.ts';
import { LYTICS_FIELD_ALIASES } from '../../rules/aliases.ts';
import type { Subject } from '../../rules/rule.ts';
import { toTrait, valueOfTrait } from '../traits.ts';

const ENVELOPE_TYPES = new Map<string, ScalarType>([
  ['timestamp', 'date'],
  ...['event', 'name', 'source', ...IDENTIFIER_KINDS].map((path) => [path, 'text'] as const),
]);

/** The type of what an event has at a path, where the standard schema settles it. */
export function typeAtPath(path: string): ScalarType | undefined {
  const type = ENVELOPE_TYPES.get(path) ?? ATTRIBUTES.get(path);
  return type === 'any' ? undefined : type;
}

/** An event's paths, as a rule's fields. Spellings that only a profile's fields have are left alone. */
export function eventFieldOf(name: string): FieldDefinition | undefined {
  const isTakenAsWritten = name === 'profile' || LYTICS_FIELD_ALIASES.has(name);
  const type = typeAtPath(name) ?? (isTakenAsWritten ? 'text' : undefined);
  return type && { name, type };
}

/** An event as a rule sees it: once, or once for each of its items. Days start in `timeZone`. */
export function occurrencesOf(activity: Activity, perItem: boolean, timeZone: string): Subject[] {
  const items = perItem ? itemsOf(activity) : [];
  return items.length > 0
    ? items.map((item) => subjectOf(activity, timeZone, item))
    : [subjectOf(activity, timeZone)];
}

function subjectOf(activity: Activity, timeZone: string, item?: Json): Subject {
  return {
    field: (name, key) =>
      readPath(activity, item, key === undefined ? name : `${name}.${key}`, timeZone),
    isMember: () => false,
  };
}

function readPath(
  activity: Activity,
  item: Json | undefined,
  path: string,
  timeZone: string,
): FieldValue | undefined {
  if (path === 'event') return activity.type;
  if (path === 'source') return activity.source;
  if (path === 'timestamp') return new Date(activity.time);
  const kind = IDENTIFIER_KINDS.find((each) => each === path);
  if (kind) return activity.identifiers[kind];

  const keys = path.split('.');
  const sent =
    keys[0] === 'item' ? valueAt(item, ...keys.slice(1)) : valueAt(activity.attributes, ...keys);
  return valueOfSent(sent, path, activity.zone, timeZone);
}

/** What was sent at a path, as a rule sees it. `zone` is the event's own. */
export function valueOfSent(
  sent: Json | undefined,
  path: string,
  zone: string | undefined,
  timeZone: string,
): FieldValue | undefined {
  const trait = toTrait(sent ?? null, zone ?? 'UTC', typeAtPath(path) === 'text');
  return valueOfTrait(trait, Number.POSITIVE_INFINITY, timeZone);
}
