import { isJsonObject, type Json, type JsonObject, ownValue, sameJson } from '../common/json.ts';
import { toIso } from '../common/time.ts';
import type { Journey } from '../journey/journey.ts';
import { stepsById } from '../journey/step.ts';
import { printFilter } from '../rules/filter/print.ts';
import type { Rule } from '../rules/rule.ts';
import { outlineOf, withoutSteps } from './journey-outline.ts';
import type { Transition } from './transition.ts';

/** On an object of any kind, a field with one of these names is never shown. */
const SECRET_FIELDS = new Set(['credentials', 'hash', 'hint']);

/** The event itself says these. */
const STAMPS = new Set(['id', 'version', 'createdAt', 'createdBy', 'updatedAt', 'updatedBy']);

const TIME_FIELD = /(^at|^from|^to|At|Date)$/;

/** These hold times of their own. Any other object may be a user's content, and stays as it is. */
const GROUPS_WITH_TIMES = new Set(['range', 'schedule', 'unopenedOf']);

export interface FieldChange {
  /** A path, such as `vehicle.detail.headline`. */
  readonly field: string;
  /** The name of the journey's step that it is about. */
  readonly step?: string;
  readonly before: Json;
  readonly after: Json;
  /** It changed, and both values are withheld. */
  readonly secret: boolean;
}

/** Names an audience that a rule refers to. */
export type SlugOf = (audienceId: string) => string;

/** An object or an event's data as the API gives it: times in ISO form, and a rule as FilterQL. */
export function readable(object: object, slugOf: SlugOf): JsonObject {
  const shown = Object.entries(object).filter(([field]) => !SECRET_FIELDS.has(field));

  return Object.fromEntries(
    shown.map(([field, value]) => {
      if (field === 'rule' && value) return ['filter', printFilter(value as Rule, slugOf)];
      if (GROUPS_WITH_TIMES.has(field) && value) return [field, readable(value, slugOf)];
      return [field, typeof value === 'number' && TIME_FIELD.test(field) ? toIso(value) : value];
    }),
  );
}

export function changedFields({ before, after }: Transition): string[] {
  const old = new Map(Object.entries(before ?? {}));
  return Object.entries(after)
    .filter(([field, value]) => !STAMPS.has(field) && !sameJson(old.get(field) ?? null, value))
    .map(([field]) => field);
}

export function changesIn(transition: Transition, slugOf: SlugOf): FieldChange[] {
  if (transition.kind !== 'journey') return fieldChanges(transition, slugOf);

  const [before, after] = [transition.before as Journey | undefined, transition.after as Journey];
  const own = { ...transition, before: before && withoutSteps(before), after: withoutSteps(after) };
  return [...fieldChanges(own, slugOf), ...stepChanges(before?.steps ?? [], after.steps, slugOf)];
}

/** A step that was added or removed is one change, and any other is compared setting by setting. */
function stepChanges(before: Journey['steps'], after: Journey['steps'], slugOf: SlugOf) {
  const staying = (id: string) => stepsById(before).get(id) && stepsById(after).get(id)?.step;
  const print = (rule: Rule) => printFilter(rule, slugOf);
  const [old, current] = [outlineOf(before, staying, print), outlineOf(after, staying, print)];

  return [...new Set([...current.keys(), ...old.keys()])].flatMap((id): FieldChange[] => {
    const [was, is] = [old.get(id), current.get(id)];
    const step = (is ?? was)?.label;
    if (!was || !is) {
      const values = { before: was?.settings ?? null, after: is?.settings ?? null };
      return [{ field: `steps.${id}`, step, ...values, secret: false }];
    }
    const sides = [was, is].map(({ settings, place }) => ({ ...settings, place }));
    return differences(['steps', id], ...sides).map((change) => ({ ...change, step }));
  });
}

function fieldChanges(transition: Transition, slugOf: SlugOf): FieldChange[] {
  const old = new Map(Object.entries(transition.before ?? {}));
  const fields = changedFields(transition);
  const changed = Object.entries(transition.after).filter(([field]) => fields.includes(field));

  const oldValues = Object.fromEntries(changed.map(([field]) => [field, old.get(field)]));
  const secrets = changed.filter(([field]) => SECRET_FIELDS.has(field));
  return [
    ...differences([], readable(oldValues, slugOf), readable(Object.fromEntries(changed), slugOf)),
    ...secrets.map(([field]) => ({ field, before: null, after: null, secret: true })),
  ];
}

/** Objects are compared key by key, and anything else whole. */
function differences(path: string[], before: Json = null, after: Json = null): FieldChange[] {
  if (sameJson(before, after)) return [];

  const [old, current] = [before ?? {}, after ?? {}];
  if (!isJsonObject(old) || !isJsonObject(current)) {
    return [{ field: path.join('.'), before, after, secret: false }];
  }

  const keys = new Set([...Object.keys(old), ...Object.keys(current)]);
  return [...keys].flatMap((key) =>
    differences([...path, key], ownValue(old, key), ownValue(current, key)),
  );
}
