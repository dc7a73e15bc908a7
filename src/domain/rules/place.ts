import type { FieldValue } from '../common/field.ts';
import { LYTICS_FIELD_ALIASES } from './aliases.ts';
import type { Operand, Place, RuleEnv, Subject } from './rule.ts';

type FieldOf = RuleEnv['fieldOf'];

export const FIELD_NAME_LENGTH_MAX = 512;

/** A name is tried as "map.key" at this many of its dots. */
const SPLITS_MAX = 4;
const PROFILE_PREFIX = 'profile.';

export function isPlace(operand: Operand): operand is Place {
  return typeof operand === 'object';
}

function splitsOf(name: string): Required<Place>[] {
  const parts = name.split('.');
  return parts.slice(1, SPLITS_MAX + 1).map((_part, index) => ({
    field: parts.slice(0, index + 1).join('.'),
    key: parts.slice(index + 1).join('.'),
  }));
}

/** Where the value may be, in order: `a.b` is a field of that name, or else entry `b` of `a`. */
export function candidatesOf({ field, key }: Place): Place[] {
  return key === undefined ? [{ field }, ...splitsOf(field)] : [{ field, key }];
}

export function readerOf(
  place: Place,
): (subject: Pick<Subject, 'field'>) => FieldValue | undefined {
  const { field, key } = place;
  const candidates = candidatesOf(place);
  if (candidates.length === 1) return (subject) => subject.field(field, key);

  return (subject) => {
    for (const candidate of candidates) {
      const value = subject.field(candidate.field, candidate.key);
      if (value !== undefined) return value;
    }
    return undefined;
  };
}

/** A counter, or an entry of a map of counters. */
export function isZeroWhenAbsent(place: Place, fieldOf: FieldOf): boolean {
  return candidatesOf(place).some(({ field, key }) => {
    const definition = fieldOf(field);
    return definition?.zeroWhenAbsent && (definition.type === 'map') === (key !== undefined);
  });
}

function ourName(name: string, fieldOf: FieldOf): string {
  return fieldOf(name) ? name : (LYTICS_FIELD_ALIASES.get(name) ?? name);
}

/** Turns a name as a user wrote it into the place to store. A real field wins over an alias. */
export function resolvePlace({ field, key }: Place, fieldOf: FieldOf): Place {
  const hasPrefix = field.startsWith(PROFILE_PREFIX) && !fieldOf(field) && !fieldOf('profile');
  const name = (hasPrefix && field.slice(PROFILE_PREFIX.length)) || field;

  if (key !== undefined) {
    const map = ourName(name, fieldOf);
    const dotted = `${name}.${key}`;
    return !fieldOf(map) && fieldOf(dotted) ? { field: dotted } : { field: map, key };
  }

  const entry = splitsOf(name)
    .map((split) => ({ field: ourName(split.field, fieldOf), key: split.key }))
    .find((split) => fieldOf(split.field)?.type === 'map');
  return entry ?? { field: ourName(name, fieldOf) };
}

export function nameOf({ field, key }: Place): string {
  return key === undefined ? field : `${field}.${key}`;
}
