import { type Activity, itemsOf } from '../activity/activity.ts';
import { type FieldType, typeOfValue } from '../common/field.ts';
import { isJsonObject, type Json } from '../common/json.ts';
import { occurrencesOf, typeAtPath } from '../profile/computed/occurrences.ts';
import type { Said } from './event-rows.ts';
import { isPlainKey } from './questions.ts';

export interface SeenPath {
  readonly path: string;
  readonly type: FieldType;
  readonly count: number;
}

function leavesOf(value: Json | undefined, prefix: string): string[] {
  if (!isJsonObject(value)) return [];
  return Object.entries(value)
    .filter(([key]) => isPlainKey(key) && !key.includes('.'))
    .flatMap(([key, child]) =>
      isJsonObject(child) ? leavesOf(child, `${prefix}${key}.`) : prefix + key,
    );
}

/** The type of each value that a filter can read of the event. */
function typesIn(said: Activity): Map<string, FieldType> {
  const { item: _, items: __, ...attributes } = said.attributes;
  const paths = new Set([
    'source',
    ...leavesOf(attributes, ''),
    ...itemsOf(said).flatMap((item) => leavesOf(item, 'item.')),
  ]);
  const occurrences = occurrencesOf(said, true, 'UTC');
  const types = new Map<string, FieldType>();

  for (const path of paths) {
    const value = occurrences.find((each) => each.field(path) !== undefined)?.field(path);
    if (value !== undefined) types.set(path, typeAtPath(path) ?? typeOfValue(value));
  }
  return types;
}

/** The commonest first, each with its type in the first shape that has it. */
export function* pathsIn(
  shapes: readonly (readonly [Said, count: number])[],
): Generator<void, SeenPath[]> {
  const seen = new Map<string, SeenPath>();
  for (const [said, count] of shapes) {
    for (const [path, type] of typesIn(said)) {
      const known = seen.get(path) ?? { path, type, count: 0 };
      seen.set(path, { ...known, count: known.count + count });
    }
    yield;
  }
  return [...seen.values()].sort((a, b) => b.count - a.count || (a.path < b.path ? -1 : 1));
}
