import { z } from 'zod';
import { type FieldSummary, summarizeFields } from '../../../app/audiences/field-summaries.ts';
import { allFields, getField, keysOf, topValuesOf } from '../../../app/audiences/fields.ts';
import { EVERYONE_ID } from '../../../domain/audience/managed.ts';
import { get } from '../../../domain/catalog/lookup.ts';
import type { Scalar } from '../../../domain/common/field.ts';
import { PROFILE_TABLE } from '../../../domain/rules/filter/parse.ts';
import { count, list, needed, type Param, text } from '../params.ts';
import { queryText } from '../query.ts';
import { type Call, route, type Values } from '../route.ts';
import { checkTable } from '../shapes/segment.ts';

const TERMS = { standard: 20, most: 1_000 };
const POSITIVE_LIMIT = count('How many values to give of a field.', TERMS.standard, TERMS.most);

/** The Go client always sends a limit, and 0 or -1 if its caller has none. */
const LIMIT: Param<number> = {
  ...POSITIVE_LIMIT,
  read: (request, name) =>
    ['0', '-1'].includes(queryText(request, name) ?? '')
      ? TERMS.standard
      : POSITIVE_LIMIT.read(request, name),
};

const QUERY = { fields: list('By default, all.'), limit: LIMIT };

const FIELD_INFO = z
  .object({
    field: z.string(),
    terms_counts: z.record(z.string(), z.int()).describe("The commonest values, or a map's keys."),
    more_terms: z.boolean(),
    ents_present: z.int(),
    ents_absent: z.int(),
    approx_cardinality: z.int(),
    stats: z
      .object({ mean: z.number(), sd: z.number(), min: z.number(), max: z.number(), n: z.int() })
      .optional(),
    histograms: z
      .array(z.object({ data: z.record(z.string(), z.int()) }))
      .optional()
      .describe('Counts by the start of each bucket. Dates are epoch milliseconds.'),
  })
  .meta({ id: 'FieldInfo' });

const BY_SEGMENT = z.object({
  segments: z.array(z.object({ id: z.string(), fields: z.array(FIELD_INFO) })),
});

const termOf = (value: Scalar) => (value instanceof Date ? value.toISOString() : String(value));

function infoJson(field: string, summary: FieldSummary): z.infer<typeof FIELD_INFO> {
  const { top, distinct, numbers, histogram } = summary;
  const buckets = histogram?.buckets.map(({ from, count }) => [from, count]);
  return {
    field,
    terms_counts: Object.fromEntries(top.map(({ value, count }) => [termOf(value), count])),
    more_terms: distinct > top.length,
    ents_present: summary.present,
    ents_absent: summary.absent,
    approx_cardinality: distinct,
    stats: numbers,
    histograms: buckets && [{ data: Object.fromEntries(buckets) }],
  };
}

/** A field that is asked for by one of Lytics' names is answered under that name. */
async function fieldInfo({ app, caller, query }: Call<Values<typeof QUERY>>, audience: string) {
  const asked = query.fields && [...new Set(query.fields)];
  const fields = await (asked
    ? Promise.all(asked.map((name) => getField(app, caller, name)))
    : allFields(app, caller));
  const names = fields.map(({ name }) => name);

  const summaries = await summarizeFields(app, caller, audience, names, query.limit);
  return summaries.map((summary, index) => infoJson((asked ?? names)[index] ?? '', summary));
}

async function bySegment(call: Call<Values<typeof QUERY>>, asked: readonly string[]) {
  const catalog = call.app.read(call.caller);
  const ids = new Set(asked.map((each) => get(catalog, 'audiences', each).id));
  const segments = [];
  for (const id of ids) segments.push({ id, fields: await fieldInfo(call, id) });
  return { segments };
}

export const FIELD_INFO_ROUTES = [
  route({
    method: 'GET',
    path: '/api/schema/{table}/fieldinfo',
    permission: 'seePeople',
    summary: 'Describe the values of fields',
    query: QUERY,
    data: z.object({ table: z.string(), fields: z.array(FIELD_INFO) }),
    async handle(call) {
      checkTable(call.path.table);
      return { table: PROFILE_TABLE, fields: await fieldInfo(call, EVERYONE_ID) };
    },
  }),

  route({
    method: 'GET',
    path: '/api/segment/{id}/fieldinfo',
    permission: 'seePeople',
    summary: "Describe the values of fields among a segment's members",
    query: QUERY,
    data: BY_SEGMENT,
    handle: (call) => bySegment(call, [call.path.id]),
  }),

  route({
    method: 'GET',
    path: '/api/segment/fieldinfo',
    permission: 'seePeople',
    summary: 'Describe the values of fields in several segments',
    query: { ...QUERY, ids: needed(list('Ids or slugs.')) },
    data: BY_SEGMENT,
    handle: (call) => bySegment(call, call.query.ids),
  }),

  route({
    method: 'GET',
    path: '/api/schema/{table}/fieldsuggest/{field}',
    summary: "Suggest a field's values, or a map's keys, the commonest first",
    query: { q: text('Only those that contain this, in any case.'), limit: LIMIT },
    data: z.array(z.string()),
    async handle({ app, caller, path, query }) {
      checkTable(path.table);
      const field = await getField(app, caller, path.field);
      const request = { search: query.q, first: Math.min(query.limit, app.limits.pageSize) };
      const suggest = field.type === 'map' ? keysOf : topValuesOf;
      return (await suggest(app, caller, field, request)).map(({ value }) => termOf(value));
    },
  }),
];
