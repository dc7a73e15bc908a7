import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import { changed, created } from '../../../app/configuration/changes.ts';
import type { Command } from '../../../domain/catalog/context.ts';
import { required } from '../../../domain/catalog/input.ts';
import { find, get } from '../../../domain/catalog/lookup.ts';
import {
  createPrioritization,
  deletePrioritization,
  type PrioritizationPatch,
  updatePrioritization,
} from '../../../domain/prioritization/commands.ts';
import {
  ACCOUNT_PRIORITY,
  type Prioritization,
} from '../../../domain/prioritization/prioritization.ts';
import { prioritizationsInUse } from '../../../domain/prioritization/weights.ts';
import { route } from '../route.ts';
import {
  ORCHESTRATION_NAMES as fieldNames,
  IGNORED_STAMPS,
  ignored,
  listOf,
  NAMING_INPUT,
  REFERENCE,
  STAMPS,
  stampsJson,
} from '../shapes/common.ts';

const ALL = '/api/experience/prioritization';
const ONE = `${ALL}/{id}`;

const ENTRIES_INPUT = listOf(z.strictObject({ id: z.string(), weight: z.number().optional() }))
  .describe('Replaces all entries. Without weights, the first is the best.')
  .transform((entries) =>
    entries.map(({ id, weight }, index) => ({ id, weight: weight ?? entries.length - index })),
  );

const PRIORITIZATION_INPUT = z
  .strictObject({
    ...NAMING_INPUT,
    parent_group_id: REFERENCE.describe('A campaign or a stage. It is set once.'),
    entries: ENTRIES_INPUT.optional(),
    ...IGNORED_STAMPS,
    ...ignored('id'),
  })
  .meta({ id: 'PrioritizationInput' });

const BODY = {
  shape: z.preprocess(
    (sent) => (Array.isArray(sent) ? { entries: sent } : sent),
    PRIORITIZATION_INPUT,
  ),
  wrapper: 'prioritization',
};

const PRIORITIZATION = z
  .object({
    ...STAMPS,
    parent_group_id: z.string().nullable(),
    entries: z.array(z.object({ id: z.string(), weight: z.int() })).describe('Highest first.'),
  })
  .meta({ id: 'Prioritization' });

/** Lytics' entries are groups and experiences, so these routes neither show nor drop a journey's. */
function prioritizationJson(app: App, each: Prioritization): z.infer<typeof PRIORITIZATION> {
  const entries = each.entries.filter(({ id }) => !app.catalog.journeys.has(id));
  return { ...stampsJson(app, each), parent_group_id: each.parentId, entries };
}

function updateBesideJourneys(id: string, patch: PrioritizationPatch): Command {
  return (context) => {
    const { catalog } = context;
    const named = new Set(patch.entries?.map((entry) => find(catalog, 'journeys', entry.id)?.id));
    const kept = get(catalog, 'prioritizations', id).entries.filter(
      (entry) => catalog.journeys.has(entry.id) && !named.has(entry.id),
    );
    const entries = patch.entries && [...patch.entries, ...kept];
    return updatePrioritization(id, { ...patch, entries })(context);
  };
}

export const PRIORITY_ROUTES = [
  route({
    method: 'POST',
    path: '/api/experience/group/priority',
    summary: 'Set the order of the campaigns',
    body: BODY,
    data: PRIORITIZATION,
    fieldNames,
    async handle(call) {
      const entries = required('entries', call.body.entries);
      const command = updateBesideJourneys(ACCOUNT_PRIORITY, { entries });
      return prioritizationJson(
        call.app,
        await changed(call, 'prioritizations', ACCOUNT_PRIORITY, command),
      );
    },
  }),

  route({
    method: 'POST',
    path: ALL,
    summary: 'Give a group that has none a prioritization',
    body: BODY,
    statuses: [201],
    data: PRIORITIZATION,
    fieldNames,
    async handle(call) {
      const { label: name, slug, parent_group_id, entries } = call.body;
      const command = createPrioritization({
        name,
        slug,
        parent: required('parent', parent_group_id),
        entries: required('entries', entries),
      });
      return prioritizationJson(call.app, await created(call, 'prioritizations', command));
    },
  }),

  route({
    method: 'GET',
    path: ALL,
    summary: 'List the prioritizations',
    data: z.array(PRIORITIZATION),
    handle: ({ app, caller }) =>
      prioritizationsInUse(app.read(caller)).map((each) => prioritizationJson(app, each)),
  }),

  route({
    method: 'GET',
    path: ONE,
    summary: `Get a prioritization; ${ACCOUNT_PRIORITY} orders the campaigns`,
    data: PRIORITIZATION,
    handle: ({ app, caller, path }) =>
      prioritizationJson(app, get(app.read(caller), 'prioritizations', path.id)),
  }),

  route({
    method: 'PATCH',
    path: ONE,
    summary: 'Change a prioritization',
    body: BODY,
    data: PRIORITIZATION,
    fieldNames,
    async handle(call) {
      const { label: name, slug, entries } = call.body;
      const command = updateBesideJourneys(call.path.id, { name, slug, entries });
      return prioritizationJson(
        call.app,
        await changed(call, 'prioritizations', call.path.id, command),
      );
    },
  }),

  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Delete a prioritization, which puts its weights back to 0',
    statuses: [204],
    async handle({ app, caller, path }) {
      await app.change(caller, deletePrioritization(path.id));
    },
  }),
];
