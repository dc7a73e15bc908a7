import { z } from 'zod';
import { audiencesOf, type Identity } from '../../../app/profiles/lookup.ts';
import { IDENTIFIER_KINDS } from '../../../domain/activity/schema.ts';
import { fieldsToJson } from '../../../domain/profile/view.ts';
import { LYTICS_FIELD_ALIASES } from '../../../domain/rules/aliases.ts';
import type { Person } from '../../../projections/membership/plan.ts';
import { snakeCase } from '../input.ts';
import { flag, list } from '../params.ts';
import type { Values } from '../route.ts';

export const PROFILE = z
  .looseObject({ _id: z.string(), segments: z.array(z.string()).optional().describe('Slugs.') })
  .meta({ id: 'Profile', description: "Each field under Baton's name, and under Lytics' too." });

export const FIELD_CHOICE = {
  fields: list('Only these fields.'),
  fieldBlocklist: list('Not these fields, under any of their names.'),
  segments: flag('List the segments that the person is in.', true),
};

const IDENTITY_KEYS = new Map<string, string>([
  ['_id', 'id'],
  ['_uids', '_uid'],
  ...IDENTIFIER_KINDS.map((kind): [string, string] => [snakeCase(kind), kind]),
]);

export function identityOf(field: string, value: string): Identity {
  return { key: IDENTITY_KEYS.get(field) ?? field, value };
}

export function profileJson(
  person: Person,
  choice: Values<typeof FIELD_CHOICE>,
): z.infer<typeof PROFILE> {
  const { profile } = person;
  const own = person.fields();
  const meaningOf = (name: string) =>
    own.has(name) ? name : (LYTICS_FIELD_ALIASES.get(name) ?? name);
  const blocked = new Set(choice.fieldBlocklist?.map(meaningOf));

  const cookies = profile.identifiers.filter(({ kind }) => kind === '_uid');
  if (cookies.length > 0 && !blocked.has('_uid'))
    own.set('_uids', new Set(cookies.map(({ value }) => value)));

  const names = choice.fields ?? [...own.keys(), ...LYTICS_FIELD_ALIASES.keys()];
  const shown = names.flatMap((name) => {
    const value = blocked.has(meaningOf(name)) ? undefined : own.get(meaningOf(name));
    return value === undefined ? [] : [[name, value] as const];
  });

  const segments = choice.segments ? audiencesOf(person, false).map(({ slug }) => slug) : undefined;
  return { ...fieldsToJson(new Map(shown)), _id: profile.id, segments };
}
