import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import { listCandidates, recentMetrics } from '../../../app/configuration/candidates.ts';
import { changed, created } from '../../../app/configuration/changes.ts';
import { type ExperienceFilter, experienceFilter } from '../../../app/configuration/experiences.ts';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import { type Command, inSequence } from '../../../domain/catalog/context.ts';
import { required } from '../../../domain/catalog/input.ts';
import { ancestorsOf, get } from '../../../domain/catalog/lookup.ts';
import { createExperience, updateExperience } from '../../../domain/experience/commands.ts';
import type { Experience } from '../../../domain/experience/experience.ts';
import {
  deleteExperience,
  detachExperience,
  moveExperience,
  publishExperience,
  unpublishExperience,
} from '../../../domain/experience/lifecycle.ts';
import { CONFIRM, DELETED, flag, LIMIT, METHOD, text } from '../params.ts';
import { type Call, route } from '../route.ts';
import { ORCHESTRATION_NAMES as fieldNames, getOne, JSON_OBJECT } from '../shapes/common.ts';
import {
  datesOf,
  EXPERIENCE,
  EXPERIENCE_INPUT,
  experienceInput,
  experienceJson,
  experiencePatch,
  type SentExperience,
  STATE_IS_IGNORED,
} from '../shapes/experience.ts';
import { GROUP, type Group, groupJson } from '../shapes/group.ts';

const ALL = '/api/experience';
const ONE = `${ALL}/{id}`;
const BODY = { shape: EXPERIENCE_INPUT, wrapper: 'experience' };

const CANDIDATE = z
  .object({
    id: z.string(),
    experience: EXPERIENCE,
    ancestor_ids: z.array(z.string()).describe('Campaign first, then stage.'),
    priority: z.object({ campaign: z.int(), stage: z.int(), experience: z.int() }),
    metrics: z
      .object({ impressions: z.int(), conversions: z.int(), conversion_rate: z.number() })
      .describe('Of the last six hours.'),
    attributes: JSON_OBJECT.describe("The vehicle's detail with its override."),
  })
  .meta({ id: 'Candidate' });

function groupsJson(app: App, catalog: Catalog, groups: readonly (Group | undefined)[]) {
  const skips = { skip_child_groups: true, skip_child_experiences: true };
  const distinct = [...new Set(groups)].filter((group) => group !== undefined);
  return { groups: distinct.map((group) => groupJson(app, catalog, group, skips)) };
}

function listRoute(path: string, summary: string, only: ExperienceFilter) {
  return route({
    method: 'GET',
    path,
    summary,
    query: { deleted: DELETED, provider: text("Only this provider's."), limit: LIMIT },
    data: z.array(EXPERIENCE),
    beside: { groups: z.array(GROUP).describe('Their stages.') },
    handle({ app, caller, query: { deleted, provider, limit }, beside }) {
      const catalog = app.read(caller);
      const keep = experienceFilter({
        ...only,
        origin: 'AUDIENCE',
        includeDeleted: deleted,
        provider,
      });
      const experiences = [...catalog.experiences.values()].filter(keep).slice(0, limit);

      const stages = experiences.map((each) => ancestorsOf(catalog, each).stage);
      beside(groupsJson(app, catalog, stages));
      return experiences.map((each) => experienceJson(app, catalog, each));
    },
  });
}

function changeState(id: string, sent: SentExperience): Command {
  const { status, ...choices } = required('state', sent.state);
  if (status === 'PUBLISHED') return publishExperience(id, { ...datesOf(sent), ...choices });
  return inSequence([unpublishExperience(id), updateExperience(id, datesOf(sent))]);
}

function changeContent(idOrSlug: string, sent: SentExperience, cleanOverride: boolean): Command {
  return (context) => {
    const { id } = get(context.catalog, 'experiences', idOrSlug);
    const { parent_group_id: stage } = sent;
    const commands = [updateExperience(id, experiencePatch(sent, cleanOverride))];
    // Moving comes first, since it may unpublish, and some changes need that.
    if (stage !== undefined)
      commands.unshift(stage ? moveExperience(id, stage) : detachExperience(id));
    return inSequence(commands)(context);
  };
}

function warnOfIgnoredState(
  { warn }: Pick<Call, 'warn'>,
  { state }: SentExperience,
  { status }: Experience,
) {
  if (state && state.status !== status) warn(STATE_IS_IGNORED);
}

export const EXPERIENCE_ROUTES = [
  route({
    method: 'POST',
    path: ALL,
    summary: 'Create a draft experience',
    body: BODY,
    statuses: [201],
    data: EXPERIENCE,
    fieldNames,
    async handle(call) {
      const input = { ...experienceInput(call.body), stage: call.body.parent_group_id };
      const experience = await created(call, 'experiences', createExperience(input));
      warnOfIgnoredState(call, call.body, experience);
      return experienceJson(call.app, experience.catalog, experience);
    },
  }),

  listRoute(ALL, 'List the experiences', {}),
  listRoute(`${ALL}/orphan`, 'List the experiences that are in no group', { orphan: true }),

  route({
    method: 'GET',
    path: ONE,
    summary: 'Get an experience with its generated segments',
    query: { deleted: DELETED },
    data: EXPERIENCE,
    beside: { groups: z.array(GROUP).describe('Its campaign and stage.') },
    handle({ app, caller, path, query, beside }) {
      const catalog = app.read(caller);
      const experience = getOne(catalog, 'experiences', path.id, query.deleted);
      const { campaign, stage } = ancestorsOf(catalog, experience);
      beside(groupsJson(app, catalog, [campaign, stage]));
      return experienceJson(app, catalog, experience);
    },
  }),

  route({
    method: 'PATCH',
    path: ONE,
    summary: 'Change, publish or unpublish an experience',
    query: {
      update_state: flag('Apply `state` and `dates`, and nothing else.'),
      clean_override: flag('Replace `detail_override` instead of merging into it.'),
      confirm: CONFIRM,
    },
    body: BODY,
    data: EXPERIENCE,
    fieldNames,
    async handle(call) {
      const { path, query, body } = call;
      const command = query.update_state
        ? changeState(path.id, body)
        : changeContent(path.id, body, query.clean_override);
      const experience = await changed(call, 'experiences', path.id, command);

      const { state: _state, dates: _dates, id: _id, ...others } = body;
      if (!query.update_state) warnOfIgnoredState(call, body, experience);
      else if (Object.values(others).some((value) => value !== undefined)) {
        call.warn('With update_state=true, only "state" and "dates" are applied.');
      }
      return experienceJson(call.app, experience.catalog, experience);
    },
  }),

  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Delete an experience and its generated segments',
    query: {
      method: METHOD,
      recursive: flag('Its generated segments go either way.'),
      confirm: CONFIRM,
    },
    statuses: [204],
    async handle({ app, caller, path }) {
      await app.change(caller, deleteExperience(path.id));
    },
  }),

  route({
    method: 'GET',
    path: `${ALL}/candidate`,
    summary: 'List what can be served now, best first',
    query: { vehicle: text("Only this provider's."), channel: text("Only this channel's.") },
    data: z.array(CANDIDATE),
    handle({ app, caller, query }) {
      const { catalog, candidates } = listCandidates(app, caller, query);

      return candidates.map(({ experience, ancestorIds, priority, attributes }) => {
        const { impressions, conversions, conversionRate } = recentMetrics(
          app,
          caller,
          experience.id,
        );
        return {
          id: experience.id,
          experience: experienceJson(app, catalog, experience),
          ancestor_ids: [...ancestorIds],
          priority,
          metrics: { impressions, conversions, conversion_rate: conversionRate },
          attributes,
        };
      });
    },
  }),
];
