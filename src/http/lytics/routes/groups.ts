import { z } from 'zod';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import { isLive } from '../../../domain/catalog/entity.ts';
import { find } from '../../../domain/catalog/lookup.ts';
import { CONFIRM, DELETED, flag, LIMIT, METHOD } from '../params.ts';
import { route } from '../route.ts';
import { ORCHESTRATION_NAMES as fieldNames } from '../shapes/common.ts';
import { STATE_IS_IGNORED } from '../shapes/experience.ts';
import { GROUP, GROUP_INPUT, getGroup, groupJson, type SentGroup } from '../shapes/group.ts';
import { createGroup, deleteGroup, updateGroup } from './group-commands.ts';

const ALL = '/api/experience/group';
const ONE = `${ALL}/{id}`;
const BODY = { shape: GROUP_INPUT, wrapper: 'group' };

const skips = (skipsExperiences: boolean) => ({
  skip_child_groups: flag('Leave out the stages.'),
  skip_child_experiences: flag('Leave out the experiences.', skipsExperiences),
});

/** Whether an experience in the group was sent with a status that it does not have. */
function asksForState(catalog: Catalog, sent: SentGroup): boolean {
  return [sent, ...(sent.child_groups ?? [])]
    .flatMap(({ experiences }) => experiences ?? [])
    .some(({ id, state }) => {
      const status = id ? find(catalog, 'experiences', id)?.status : 'DRAFT';
      return state && state.status !== status;
    });
}

export const GROUP_ROUTES = [
  route({
    method: 'POST',
    path: ALL,
    summary: 'Create a campaign or a stage, with what nests in it',
    query: { confirm: CONFIRM },
    body: BODY,
    statuses: [201],
    data: GROUP,
    fieldNames,
    async handle({ app, caller, body, warn }) {
      const { catalog, id } = await app.create(caller, createGroup(body));
      if (asksForState(catalog, body)) warn(STATE_IS_IGNORED);
      return groupJson(app, catalog, getGroup(catalog, id, true));
    },
  }),

  route({
    method: 'GET',
    path: ALL,
    summary: 'List the campaigns',
    query: { deleted: DELETED, limit: LIMIT, ...skips(true) },
    data: z.array(GROUP),
    handle({ app, caller, query }) {
      const catalog = app.read(caller);
      return [...catalog.campaigns.values()]
        .filter((campaign) => query.deleted || isLive(campaign))
        .slice(0, query.limit)
        .map((campaign) => groupJson(app, catalog, campaign, query));
    },
  }),

  route({
    method: 'GET',
    path: ONE,
    summary: 'Get a group with its stages and experiences',
    query: { deleted: DELETED, ...skips(false) },
    data: GROUP,
    handle({ app, caller, path, query }) {
      const catalog = app.read(caller);
      return groupJson(app, catalog, getGroup(catalog, path.id, query.deleted), query);
    },
  }),

  route({
    method: 'PATCH',
    path: ONE,
    summary: 'Change a group, and add, detach or reorder its children',
    query: { confirm: CONFIRM },
    body: BODY,
    data: GROUP,
    fieldNames,
    async handle({ app, caller, path, body, warn }) {
      // The change may take its slug away.
      const { id } = getGroup(app.read(caller), path.id);
      const { catalog } = await app.change(caller, updateGroup(id, body));
      if (asksForState(catalog, body)) warn(STATE_IS_IGNORED);
      return groupJson(app, catalog, getGroup(catalog, id, true));
    },
  }),

  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Delete a group and its stages; its experiences become unpublished orphans',
    query: { method: METHOD, recursive: flag('Delete its experiences too.'), confirm: CONFIRM },
    statuses: [204],
    async handle({ app, caller, path, query }) {
      await app.change(caller, deleteGroup(path.id, query.recursive));
    },
  }),
];
