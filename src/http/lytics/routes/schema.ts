import { z } from 'zod';
import {
  allFields,
  type CatalogField,
  getField,
  listSources,
} from '../../../app/audiences/fields.ts';
import { IDENTIFIER_KINDS } from '../../../domain/activity/schema.ts';
import type { FieldType } from '../../../domain/common/field.ts';
import { LYTICS_FIELD_ALIASES } from '../../../domain/rules/aliases.ts';
import { PROFILE_TABLE } from '../../../domain/rules/filter/parse.ts';
import { type Call, route } from '../route.ts';
import { checkTable } from '../shapes/segment.ts';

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

const TABLE = z
  .object({ name: z.string(), by_fields: z.array(z.string()), columns: z.array(COLUMN) })
  .meta({ id: 'Table' });

const FIELD = COLUMN.pick({ type: true, shortdesc: true, aliases: true })
  .extend({ id: z.string(), is_identifier: z.boolean() })
  .meta({ id: 'Field' });

function fieldJson(field: CatalogField): z.infer<typeof FIELD> {
  const { as, type, shortdesc, is_by, aliases } = columnJson(field);
  return { id: as, type, shortdesc, is_identifier: is_by, aliases };
}

function fieldsIn({ app, caller, path }: Call): Promise<CatalogField[]> {
  checkTable(path.table ?? PROFILE_TABLE);
  return allFields(app, caller);
}

async function tableJson(call: Call): Promise<z.infer<typeof TABLE>> {
  const columns = (await fieldsIn(call)).map(columnJson);
  return { name: PROFILE_TABLE, by_fields: [...IDENTIFIER_KINDS], columns };
}

export const SCHEMA_ROUTES = [
  ...['/v2/schema', '/api/schema'].flatMap((base) => [
    route({
      method: 'GET',
      path: base,
      summary: 'List the tables, of which there is one',
      data: z.array(TABLE),
      handle: async (call) => [await tableJson(call)],
    }),

    route({
      method: 'GET',
      path: `${base}/{table}`,
      summary: 'Get the table of profile fields',
      data: TABLE,
      handle: tableJson,
    }),
  ]),

  route({
    method: 'GET',
    path: '/v2/schema/{table}/field',
    summary: 'List the profile fields',
    data: z.array(FIELD),
    handle: async (call) => (await fieldsIn(call)).map(fieldJson),
  }),

  route({
    method: 'GET',
    path: '/v2/schema/{table}/field/{field}',
    summary: 'Get a profile field',
    data: FIELD,
    async handle({ app, caller, path }) {
      checkTable(path.table);
      return fieldJson(await getField(app, caller, path.field));
    },
  }),

  route({
    method: 'GET',
    path: '/v2/schema/{table}/fieldnames',
    summary: "List the profile fields' names",
    data: z.array(z.string()),
    handle: async (call) => (await fieldsIn(call)).map(({ name }) => name),
  }),

  route({
    method: 'GET',
    path: '/v2/schema/{table}/idconfig',
    summary: 'List the identifiers, highest rank first',
    data: z.object({ table: z.string(), by_fields: z.array(z.string()) }),
    handle({ path }) {
      checkTable(path.table);
      return { table: PROFILE_TABLE, by_fields: [...IDENTIFIER_KINDS] };
    },
  }),

  route({
    method: 'GET',
    path: '/v2/stream/names',
    summary: 'List the data streams that have had events',
    data: z.array(z.string()),
    handle: ({ app, caller }) => listSources(app, caller),
  }),
];
