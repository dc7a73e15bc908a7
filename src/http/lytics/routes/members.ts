import { z } from 'zod';
import { audienceSize, previewAudience } from '../../../app/audiences/members.ts';
import { type ScanSource, SPLIT_COUNT, scanMembers } from '../../../app/audiences/scan.ts';
import { sizeHistory } from '../../../app/audiences/sizes.ts';
import { type Audience, isGenerated } from '../../../domain/audience/audience.ts';
import { integerBetween } from '../../../domain/catalog/input.ts';
import { allLive, get } from '../../../domain/catalog/lookup.ts';
import { badInput } from '../../../domain/common/refusal.ts';
import { HOUR_MS } from '../../../domain/common/time.ts';
import { PROFILE_TABLE } from '../../../domain/rules/filter/parse.ts';
import { choice, count, list, text } from '../params.ts';
import { type Call, type Route, route, type Values } from '../route.ts';
import { FIELD_CHOICE, PROFILE, profileJson } from '../shapes/profile.ts';
import { FILTER_BODY, SEGMENT_NAMES as fieldNames, SEGMENT_PATHS } from '../shapes/segment.ts';

const HOURS_MAX = 10 * 366 * 24;

const SIZE = z
  .object({ id: z.string(), name: z.string(), slug_name: z.string(), size: z.int() })
  .meta({ id: 'SegmentSize' });

const ATTRIBUTION = z.object({
  id: z.string(),
  metrics: z.array(z.object({ ts: z.string().describe('Epoch milliseconds.'), value: z.int() })),
});

const WHICH = {
  ids: list('Ids or slugs. By default, all.'),
  table: text('Baton has only `user`.'),
};

const SCAN_QUERY = {
  limit: count('How many to give, up to 100.', 10, 100),
  start: text('The `_next` of the page before.'),
  sortfield: text('Sort by this field. Each page then reads every member.'),
  sortorder: choice('Those without the field come last.', ['asc', 'desc']),
  splits: list('Only these hundredths of all people, from 0 to 99, such as `7` or `0-49`.'),
  ...FIELD_CHOICE,
};

const SCAN = {
  query: SCAN_QUERY,
  data: z.array(PROFILE),
  beside: { _next: z.string().describe('Empty on the last page.'), total: z.int() },
  fieldNames,
};

function chosen({ app, caller, query }: Call<Values<typeof WHICH>>): Audience[] {
  const catalog = app.read(caller);
  if (query.ids) return query.ids.map((id) => get(catalog, 'audiences', id, 'ids'));
  if ((query.table ?? PROFILE_TABLE) !== PROFILE_TABLE) return [];
  return allLive(catalog, 'audiences').filter((audience) => !isGenerated(audience));
}

async function sizeJson(
  { app, caller }: Pick<Call, 'app' | 'caller'>,
  { id, name, slug }: Audience,
) {
  return { id, name, slug_name: slug, size: await audienceSize(app, caller, id) };
}

function splitsIn(range: string): number[] {
  if (!/^\d+(-\d+)?$/.test(range)) {
    throw badInput('splits', `"${range}" is not a number or a range, such as 7 or 0-49.`);
  }
  const ends = range
    .split('-')
    .map((end) => integerBetween('splits', Number(end), 0, SPLIT_COUNT - 1));
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  return Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
}

async function scan(
  { app, caller, query, beside }: Call<Values<typeof SCAN_QUERY>>,
  source: ScanSource,
) {
  const { nodes, pageInfo, totalCount } = await scanMembers(app, caller, source, {
    first: query.limit,
    after: query.start,
    sortField: query.sortfield,
    descending: query.sortorder === 'desc',
    splits: query.splits?.flatMap(splitsIn),
  });

  beside({ _next: pageInfo.hasNextPage ? pageInfo.endCursor : '', total: totalCount });
  return nodes.map((person) => profileJson(person, query));
}

function memberRoutes(base: string): Route[] {
  const sizeRoute = (ending: string) =>
    route({
      method: 'GET',
      path: `${base}/{id}/${ending}`,
      summary: "Count a segment's members",
      data: SIZE,
      handle: (call) => sizeJson(call, get(call.app.read(call.caller), 'audiences', call.path.id)),
    });

  return [
    sizeRoute('size'),
    sizeRoute('sizes'),

    route({
      method: 'GET',
      path: `${base}/sizes`,
      summary: 'Count the members of several segments',
      query: WHICH,
      data: z.array(SIZE),
      handle: (call) => Promise.all(chosen(call).map((audience) => sizeJson(call, audience))),
    }),

    route({
      method: 'POST',
      path: `${base}/size`,
      permission: 'read',
      summary: 'Count who matches FilterQL',
      body: FILTER_BODY,
      data: SIZE,
      fieldNames,
      async handle({ app, caller, body, warn }) {
        const { size, warnings } = await previewAudience(app, caller, { filter: body.segment_ql });
        warn(...warnings);
        return { id: '', name: '', slug_name: '', size };
      },
    }),

    route({
      method: 'GET',
      path: `${base}/attribution`,
      summary: "Get segments' hourly sizes, oldest first",
      query: { ...WHICH, limit: count('How many hours to go back.', 168, HOURS_MAX) },
      data: z.array(ATTRIBUTION),
      handle(call) {
        const { app, caller, query } = call;
        const request = {
          from: app.clock.now() - query.limit * HOUR_MS,
          interval: 'HOUR',
        } as const;
        return chosen(call).map(({ id }) => ({
          id,
          metrics: sizeHistory(app, caller, id, request)
            .slice(-query.limit)
            .map(({ at, size }) => ({ ts: String(at), value: size })),
        }));
      },
    }),

    route({
      ...SCAN,
      method: 'GET',
      path: `${base}/{id}/scan`,
      permission: 'seePeople',
      summary: "Page through a segment's members",
      handle: (call) => scan(call, { audience: call.path.id }),
    }),

    route({
      ...SCAN,
      method: 'POST',
      path: `${base}/scan`,
      permission: 'seePeople',
      summary: 'Page through those who match FilterQL',
      body: FILTER_BODY,
      handle: (call) => scan(call, { rules: { filter: call.body.segment_ql } }),
    }),
  ];
}

export const MEMBER_ROUTES = SEGMENT_PATHS.flatMap(memberRoutes);
