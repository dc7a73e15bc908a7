import { z } from 'zod';
import { type CatalogField, listFields } from '../../../app/audiences/fields.ts';
import { eraseProfile, findErasure } from '../../../app/profiles/erasure.ts';
import { getProfile, personOf } from '../../../app/profiles/lookup.ts';
import { IDENTIFIER_KINDS } from '../../../domain/activity/schema.ts';
import type { FieldType } from '../../../domain/common/field.ts';
import { notFound } from '../../../domain/common/refusal.ts';
import { LYTICS_FIELD_ALIASES } from '../../../domain/rules/aliases.ts';
import { PROFILE_TABLE } from '../../../domain/rules/filter/parse.ts';
import type { ErasureState } from '../../../projections/erasures/erasure-projection.ts';
import { flag } from '../params.ts';
import { type Call, type Route, route } from '../route.ts';
import { FIELD_CHOICE, identityOf, PROFILE, profileJson } from '../shapes/profile.ts';
import { checkTable } from '../shapes/segment.ts';

const fieldNames = { identity: '', key: 'field' };

const META = z.object({ name: z.string(), format: z.string(), by_fields: z.array(z.string()) });

const DELETION = z
  .object({ request_id: z.string(), complete: z.boolean() })
  .meta({ id: 'Deletion' });

const COLUMN = z.object({
  as: z.string(),
  type: z.string(),
  is_by: z.boolean().describe('A profile can be looked up by it.'),
  shortdesc: z.string(),
  froms: z.array(z.string()).describe('The streams that have set it.'),
  aliases: z.array(z.string()).describe("Lytics' names for it."),
});

const TYPE_NAMES: Readonly<Record<FieldType, string>> = {
  text: 'string',
  number: 'number',
  boolean: 'bool',
  date: 'date',
  set: '[]string',
  map: 'map[string]value',
  geo: 'geolocation',
};

function columnJson({
  name,
  type,
  valueType,
  description,
  sources,
}: CatalogField): z.infer<typeof COLUMN> {
  return {
    as: name,
    type: valueType ? `map[string]${TYPE_NAMES[valueType]}` : TYPE_NAMES[type],
    is_by: IDENTIFIER_KINDS.some((kind) => kind === name),
    shortdesc: description ?? '',
    froms: [...sources],
    aliases: [...LYTICS_FIELD_ALIASES].filter(([, ours]) => ours === name).map(([alias]) => alias),
  };
}

function deletionJson(erasure: ErasureState | undefined, id: string): z.infer<typeof DELETION> {
  if (!erasure) throw notFound('delete request', id, 'id');
  return { request_id: erasure.id, complete: erasure.completedAt !== null };
}

/** Without a field, the value is a cookie's. */
function identityIn(path: Partial<Call['path']>) {
  checkTable(path.table ?? PROFILE_TABLE);
  return identityOf(path.field ?? '_uid', path.value ?? path.id ?? '');
}

function entityRoutes(path: string): Route[] {
  return [
    route({
      method: 'GET',
      path,
      summary: 'Get a profile',
      query: { ...FIELD_CHOICE, meta: flag('Add `meta` to the envelope.', true) },
      data: PROFILE,
      beside: { meta: META.optional() },
      fieldNames,
      handle({ app, caller, path, query, beside }) {
        app.authorize(caller, 'read');
        const person = personOf(app, getProfile(app, identityIn(path)));
        if (query.meta)
          beside({ meta: { name: PROFILE_TABLE, format: 'json', by_fields: IDENTIFIER_KINDS } });
        return profileJson(person, query);
      },
    }),

    route({
      method: 'DELETE',
      path,
      summary: 'Erase a person; needs ADMIN',
      data: DELETION,
      fieldNames,
      handle: async ({ app, caller, path }) =>
        deletionJson(await eraseProfile(app, caller, identityIn(path)), ''),
    }),
  ];
}

function schemaRoute(path: string): Route {
  return route({
    method: 'GET',
    path,
    summary: 'List the profile fields',
    data: z.object({ name: z.string(), by_fields: z.array(z.string()), columns: z.array(COLUMN) }),
    async handle({ app, caller, path }) {
      checkTable(path.table);
      const fields: CatalogField[] = [];
      for (let hasMore = true; hasMore; ) {
        const request = { first: app.limits.pageSize, after: fields.at(-1)?.id };
        const { nodes, pageInfo } = await listFields(app, caller, request);
        fields.push(...nodes);
        hasMore = pageInfo.hasNextPage;
      }
      return {
        name: PROFILE_TABLE,
        by_fields: [...IDENTIFIER_KINDS],
        columns: fields.map(columnJson),
      };
    },
  });
}

export const PROFILE_ROUTES = [
  ...[
    '/api/entity/{table}/{field}/{value}',
    '/api/entity/{table}/{id}',
    '/api/me/{field}/{value}',
  ].flatMap(entityRoutes),

  route({
    method: 'GET',
    path: '/api/entity/deletestatus/{id}',
    summary: 'See whether an erasure is complete',
    data: DELETION,
    handle: ({ app, caller, path }) => deletionJson(findErasure(app, caller, path.id), path.id),
  }),

  ...['/v2/schema/{table}', '/api/schema/{table}'].map(schemaRoute),
];
