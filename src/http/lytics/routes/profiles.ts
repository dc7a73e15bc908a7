import { z } from 'zod';
import { eraseProfile, findErasure } from '../../../app/profiles/erasure.ts';
import { audiencesOf, filledPerson, getProfile, personOf } from '../../../app/profiles/lookup.ts';
import { IDENTIFIER_KINDS } from '../../../domain/activity/schema.ts';
import { required } from '../../../domain/catalog/input.ts';
import { notFound } from '../../../domain/common/refusal.ts';
import { PROFILE_TABLE } from '../../../domain/rules/filter/parse.ts';
import type { ErasureState } from '../../../projections/erasures/erasure-projection.ts';
import type { Person } from '../../../projections/membership/plan.ts';
import { flag } from '../params.ts';
import { type Call, type Route, route, type Values } from '../route.ts';
import { FIELD_CHOICE, identityOf, PROFILE, profileJson } from '../shapes/profile.ts';
import { checkTable } from '../shapes/segment.ts';

const fieldNames = { identity: '', key: 'field' };

const META = z.object({ name: z.string(), format: z.string(), by_fields: z.array(z.string()) });

const DELETION = z
  .object({ request_id: z.string(), complete: z.boolean() })
  .meta({ id: 'Deletion' });

const IDENTITY = z
  .object({ entity: PROFILE, keys: z.array(z.object({ key: z.string(), value: z.string() })) })
  .meta({ id: 'Identity' });

const IDENTITY_QUERY = { field_blocklist: FIELD_CHOICE.fieldBlocklist };

/** Lytics' skills call the identifier `field`, and its API reference `key`. */
const LOOKUP = z.object({
  table: z.string().optional(),
  field: z.string().optional(),
  key: z.string().optional(),
  value: z.string(),
});

const SEGMENT_IDS = z.array(z.string()).describe('Ids.');

function deletionJson(erasure: ErasureState | undefined, id: string): z.infer<typeof DELETION> {
  if (!erasure) throw notFound('delete request', id, 'id');
  return { request_id: erasure.id, complete: erasure.completedAt !== null };
}

/** Without a field, the value is a cookie's. */
function identityIn(path: Partial<Call['path']>) {
  checkTable(path.table ?? PROFILE_TABLE);
  return identityOf(path.field ?? '_uid', path.value ?? path.id ?? '');
}

function personIn({ app, caller }: Pick<Call, 'app' | 'caller'>, named: Partial<Call['path']>) {
  app.authorize(caller, 'seePeople');
  return filledPerson(app, personOf(app, getProfile(app, identityIn(named))));
}

const segmentIdsOf = (person: Person) => audiencesOf(person, false).map(({ id }) => id);

async function erase({ app, caller, path }: Call) {
  return deletionJson(await eraseProfile(app, caller, identityIn(path)), '');
}

function deletionStatus({ app, caller, path }: Call) {
  return deletionJson(findErasure(app, caller, path.id), path.id);
}

function entityRoutes(path: string): Route[] {
  return [
    route({
      method: 'GET',
      path,
      summary: 'Get a profile',
      query: {
        ...FIELD_CHOICE,
        allsegments: flag("Add `segments_all`, the segments' ids."),
        meta: flag('Add `meta` to the envelope.', true),
      },
      data: PROFILE,
      beside: { meta: META.optional() },
      fieldNames,
      async handle({ app, caller, path, query, beside }) {
        const person = await personIn({ app, caller }, path);
        if (query.meta)
          beside({ meta: { name: PROFILE_TABLE, format: 'json', by_fields: IDENTIFIER_KINDS } });
        const ids = query.allsegments ? { segments_all: segmentIdsOf(person) } : {};
        return { ...profileJson(person, query), ...ids };
      },
    }),

    route({
      method: 'DELETE',
      path,
      summary: 'Erase a person; needs ADMIN',
      data: DELETION,
      fieldNames,
      handle: erase,
    }),
  ];
}

async function identityJson(
  { app, caller, query }: Call<Values<typeof IDENTITY_QUERY>>,
  named: Partial<Call['path']>,
): Promise<z.infer<typeof IDENTITY>> {
  const person = await personIn({ app, caller }, named);
  const choice = { fields: undefined, fieldBlocklist: query.field_blocklist, segments: true };
  const entity = profileJson(person, choice);
  const keys = person.profile.identifiers
    .filter(({ kind }) => kind in entity)
    .map(({ kind, value }) => ({ key: kind, value }));
  return { entity, keys };
}

/** Version 2 says `completed`. */
function identityDeletionJson({ request_id, complete }: z.infer<typeof DELETION>) {
  return { request_id, completed: complete };
}

const IDENTITY_DELETION = z.object({ request_id: z.string(), completed: z.boolean() });

const IDENTITY_ROUTES = [
  route({
    method: 'GET',
    path: '/v2/identity/{table}/{field}/{value}',
    summary: 'Get a profile and its identifiers',
    query: IDENTITY_QUERY,
    data: IDENTITY,
    fieldNames,
    handle: (call) => identityJson(call, call.path),
  }),

  route({
    method: 'POST',
    path: '/v2/identity/lookup',
    permission: 'seePeople',
    summary: 'Get a profile, with no identifier in the URL',
    query: IDENTITY_QUERY,
    body: { shape: LOOKUP },
    data: IDENTITY,
    fieldNames,
    handle(call) {
      const { table, field, key, value } = call.body;
      return identityJson(call, { table, field: required('field', field ?? key), value });
    },
  }),

  route({
    method: 'DELETE',
    path: '/v2/identity/{table}/{field}/{value}',
    summary: 'Erase a person; needs ADMIN',
    data: IDENTITY_DELETION,
    fieldNames,
    handle: async (call) => identityDeletionJson(await erase(call)),
  }),

  route({
    method: 'GET',
    path: '/v2/identity/deletestatus/{id}',
    summary: 'See whether an erasure is complete',
    data: IDENTITY_DELETION,
    handle: (call) => identityDeletionJson(deletionStatus(call)),
  }),
];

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
    handle: deletionStatus,
  }),

  route({
    method: 'GET',
    path: '/api/entity/{table}/segments/{field}/{value}',
    summary: 'List the segments that a person is in',
    data: z.object({ segments: z.array(z.string()).describe('Slugs.'), segments_all: SEGMENT_IDS }),
    fieldNames,
    async handle(call) {
      const person = await personIn(call, call.path);
      const segments = audiencesOf(person, false).map(({ slug }) => slug);
      return { segments, segments_all: segmentIdsOf(person) };
    },
  }),

  ...IDENTITY_ROUTES,
];
