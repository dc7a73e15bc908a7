import { z } from 'zod';
import { createdId } from '../../../domain/catalog/context.ts';
import { isLive } from '../../../domain/catalog/entity.ts';
import { CONFIRM, DELETED, flag, LIMIT, METHOD } from '../params.ts';
import { route } from '../route.ts';
import { ORCHESTRATION_NAMES as fieldNames } from '../shapes/common.ts';
import { GROUP, GROUP_INPUT, getGroup, groupJson } from '../shapes/group.ts';
import { createGroup, deleteGroup, updateGroup } from './group-commands.ts';

const ALL = '/api/experience/group';
const ONE = `${ALL}/{id}`;
const BODY = { shape: GROUP_INPUT, wrapper: 'group' };

const skips = (skipsExperiences: boolean) => ({
  skip_child_groups: flag('Leave out the stages.'),
  skip_child_experiences: flag('Leave out the experiences.', skipsExperiences),
});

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
    async handle({ app, caller, body }) {
      const { catalog, events } = await app.change(caller, createGroup(body));
      return groupJson(app, catalog, getGroup(catalog, createdId(events), true));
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
    async handle({ app, caller, path, body }) {
      // The change may take its slug away.
      const { id } = getGroup(app.read(caller), path.id);
      const { catalog } = await app.change(caller, updateGroup(id, body));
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
