import { z } from 'zod';
import { audienceSize } from '../../../app/audiences/members.ts';
import { changed, created, type Viewed } from '../../../app/configuration/changes.ts';
import { type Audience, isActive, isGenerated } from '../../../domain/audience/audience.ts';
import { createAudience, updateAudience } from '../../../domain/audience/commands.ts';
import { deleteAudiences } from '../../../domain/audience/deletion.ts';
import { ruleScopeOf } from '../../../domain/audience/reference.ts';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import { required } from '../../../domain/catalog/input.ts';
import { allLive, find, get } from '../../../domain/catalog/lookup.ts';
import { badInput } from '../../../domain/common/refusal.ts';
import { PROFILE_TABLE, parseFilter } from '../../../domain/rules/filter/parse.ts';
import { ruleFromInput } from '../../../domain/rules/input.ts';
import { CONFIRM, choice, flag, list, needed, text } from '../params.ts';
import { type Call, type Route, route } from '../route.ts';
import {
  FILTER_BODY,
  SEGMENT_NAMES as fieldNames,
  kindOf,
  SEGMENT,
  SEGMENT_INPUT,
  SEGMENT_PATHS,
  segmentJson,
  statementOf,
} from '../shapes/segment.ts';

type Sending = Call<unknown, z.infer<typeof SEGMENT_INPUT>>;
type Asking = Pick<Call, 'app' | 'caller' | 'warn'>;

const BODY = { shape: SEGMENT_INPUT, takesFilter: true } as const;
const SIZES = flag('Add the number of members.');

/** Refuses what saving would refuse, and answers with the statement's ALIAS. */
function checkStatement({ app, caller, warn }: Asking, filter: string): string | undefined {
  const scope = ruleScopeOf(app.contextFor(caller));
  warn(...ruleFromInput({ filter }, scope).warnings);
  return parseFilter(filter, scope).alias;
}

function detailsOf({ body, warn }: Sending) {
  if (body.ast != null && body.segment_ql === undefined) {
    throw badInput('segment_ql', 'Send the definition as "segment_ql". Baton does not read "ast".');
  }
  if (body.tags?.length) warn('"tags" is ignored. Put the segment in groups instead.');

  const { name, slug_name: slug, description, groups } = body;
  return {
    name,
    slug,
    description,
    groups,
    personalization: body.is_public,
    expiresAt: body.expires_at,
  };
}

/** Sending back what was read must not turn the builder's rule sets into FilterQL. */
function isRedefined({ app, body }: Sending, current: Audience): boolean {
  return body.segment_ql !== undefined && body.segment_ql !== statementOf(app.catalog, current);
}

function update(call: Sending, current: Audience): Promise<Viewed<Audience>> {
  const filter = call.body.segment_ql || null;
  const patch = {
    ...detailsOf(call),
    rules: isRedefined(call, current) ? { filter: required('segment_ql', filter) } : undefined,
  };
  return changed(call, 'audiences', current.id, updateAudience(current.id, patch));
}

function save(call: Sending): Promise<Viewed<Audience>> {
  const filter = required('segment_ql', call.body.segment_ql || null);
  const alias = checkStatement(call, filter);

  if (call.body.upsert) {
    if (!alias) throw badInput('segment_ql', 'End the statement with ALIAS and a name for it.');
    const known = find(call.app.catalog, 'audiences', alias);
    if (known) {
      call.setStatus(200);
      return update(call, known);
    }
  }

  const { name, slug = alias, ...details } = detailsOf(call);
  const input = { ...details, name: required('name', name ?? slug), slug, rules: { filter } };
  return created(call, 'audiences', createAudience(input));
}

async function sizedJson(call: Call<{ sizes: boolean }>, catalog: Catalog, audience: Audience) {
  const size = call.query.sizes
    ? await audienceSize(call.app, call.caller, audience.id)
    : undefined;
  return { ...segmentJson(call.app, catalog, audience), size };
}

function segmentRoutes(all: string): Route[] {
  const one = `${all}/{id}`;

  return [
    route({
      method: 'GET',
      path: all,
      summary: 'List the segments',
      query: {
        table: text('Baton has only `user`.'),
        valid: choice('An expired segment is not valid.', ['all', 'true', 'false']),
        kind: list('By default, all but the generated ones, whose kind is `candidate`.'),
        sizes: SIZES,
      },
      data: z.array(SEGMENT),
      handle(call) {
        const { table = PROFILE_TABLE, valid, kind } = call.query;
        const catalog = call.app.read(call.caller);
        const audiences = allLive(catalog, 'audiences').filter(
          (audience) =>
            [PROFILE_TABLE, 'all'].includes(table) &&
            ['all', String(isActive(audience))].includes(valid) &&
            (kind?.includes(kindOf(audience)) ?? !isGenerated(audience)),
        );
        return Promise.all(audiences.map((audience) => sizedJson(call, catalog, audience)));
      },
    }),

    route({
      method: 'POST',
      path: all,
      summary: 'Create a segment; plain FilterQL with a known ALIAS updates that one',
      query: { confirm: CONFIRM },
      body: BODY,
      statuses: [201, 200],
      data: SEGMENT,
      fieldNames,
      async handle(call) {
        const audience = await save(call);
        return segmentJson(call.app, audience.catalog, audience);
      },
    }),

    route({
      method: 'GET',
      path: one,
      summary: 'Get a segment by id or slug',
      query: { sizes: SIZES },
      data: SEGMENT,
      handle(call) {
        const catalog = call.app.read(call.caller);
        return sizedJson(call, catalog, get(catalog, 'audiences', call.path.id));
      },
    }),

    route({
      method: 'PUT',
      path: one,
      summary: 'Change a segment; a field that is left out stays as it is',
      query: { confirm: CONFIRM },
      body: BODY,
      data: SEGMENT,
      fieldNames,
      async handle(call) {
        const current = get(call.app.read(call.caller), 'audiences', call.path.id);
        const filter = call.body.segment_ql;
        const alias =
          isRedefined(call, current) && filter ? checkStatement(call, filter) : undefined;
        const audience = await update(call, current);

        if (alias && ![current.slug, audience.slug].includes(alias)) {
          call.warn('The ALIAS is ignored here. Send "slug_name" to change the slug.');
        }
        return segmentJson(call.app, audience.catalog, audience);
      },
    }),

    route({
      method: 'DELETE',
      path: one,
      summary: 'Delete a segment that nothing uses',
      query: { confirm: CONFIRM },
      statuses: [204],
      fieldNames: { ids: 'id' },
      async handle({ app, caller, path }) {
        await app.change(caller, deleteAudiences([path.id], 'REFUSE'));
      },
    }),

    route({
      method: 'DELETE',
      path: all,
      summary: 'Delete several segments, or none if one is in use',
      query: { ids: needed(list('Ids or slugs.')), confirm: CONFIRM },
      statuses: [204],
      async handle({ app, caller, query }) {
        await app.change(caller, deleteAudiences(query.ids, 'REFUSE'));
      },
    }),

    route({
      method: 'POST',
      path: `${all}/validate`,
      permission: 'read',
      summary: 'Check FilterQL',
      body: FILTER_BODY,
      data: z.null(),
      fieldNames,
      handle(call) {
        checkStatement(call, call.body.segment_ql);
        return null;
      },
    }),
  ];
}

export const SEGMENT_ROUTES = SEGMENT_PATHS.flatMap(segmentRoutes);
