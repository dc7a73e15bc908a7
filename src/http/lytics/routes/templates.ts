import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import { changed, created } from '../../../app/configuration/changes.ts';
import type { CampaignInput } from '../../../domain/campaign/input.ts';
import { required } from '../../../domain/catalog/input.ts';
import { allLive, get } from '../../../domain/catalog/lookup.ts';
import { badInput, within } from '../../../domain/common/refusal.ts';
import type { ExperienceInput } from '../../../domain/experience/input.ts';
import type { StageInput } from '../../../domain/stage/input.ts';
import { withFreeSlugs } from '../../../domain/template/blueprint.ts';
import {
  createTemplate,
  deleteTemplate,
  updateTemplate,
} from '../../../domain/template/commands.ts';
import type { Template } from '../../../domain/template/template.ts';
import { route } from '../route.ts';
import {
  IGNORED_STAMPS,
  ignored,
  JSON_OBJECT,
  NAMING_INPUT,
  ORCHESTRATION_NAMES,
  STAMPS,
  stampsJson,
} from '../shapes/common.ts';
import {
  contentJson,
  EXPERIENCE_CONTENT,
  EXPERIENCE_INPUT,
  experienceInput,
} from '../shapes/experience.ts';
import {
  campaignPatch,
  GROUP_INPUT,
  type SentGroup,
  stagePatch,
  stagesIn,
} from '../shapes/group.ts';

const ALL = '/api/experience/template';
const ONE = `${ALL}/{id}`;
const fieldNames = { ...ORCHESTRATION_NAMES, campaign: 'group' };
const ONE_SOURCE = 'A template holds either an "experience" or a "group".';

const TEMPLATE_INPUT = z
  .strictObject({
    ...NAMING_INPUT,
    description: z.string().nullish(),
    experience: EXPERIENCE_INPUT.nullish(),
    group: GROUP_INPUT.nullish().describe('A campaign.'),
    ...IGNORED_STAMPS,
    ...ignored('id'),
  })
  .meta({ id: 'TemplateInput' });

const BODY = { shape: TEMPLATE_INPUT, wrapper: 'template' };

const TEMPLATE = z
  .object({
    ...STAMPS,
    description: z.string().nullable(),
    experience: EXPERIENCE_CONTENT.nullable().describe('A body that creates the experience.'),
    group: JSON_OBJECT.nullable().describe('A body that creates the campaign.'),
  })
  .meta({ id: 'Template' });

function eachWithin<Item, Result>(
  path: string,
  items: readonly Item[],
  read: (item: Item) => Result,
) {
  return items.map((item, index) => within(`${path}.${index}`, () => read(item)));
}

function stageInput(sent: SentGroup): StageInput {
  const { name, ...rest } = stagePatch(sent);
  const experiences = eachWithin('experiences', sent.experiences ?? [], experienceInput);
  return { ...rest, name: required('name', name), experiences };
}

function campaignInput(sent: SentGroup): CampaignInput {
  if (sent.class === 'stage') throw badInput('class', 'A template holds a campaign, not a stage.');
  const { name, audience, ...rest } = campaignPatch(sent);
  return {
    ...rest,
    name: required('name', name),
    audience: required('audience', audience),
    stages: eachWithin('stages', stagesIn(sent), stageInput),
  };
}

function templatePatch({
  label,
  slug,
  description,
  experience,
  group,
}: z.infer<typeof TEMPLATE_INPUT>) {
  if (experience && group) throw badInput('campaign', ONE_SOURCE);
  return {
    name: label,
    slug,
    description,
    experience: experience && within('experience', () => experienceInput(experience)),
    campaign: group && within('campaign', () => campaignInput(group)),
  };
}

/** A slug can be used once, so an experience has one only if another waits for it. */
function campaignJson(input: CampaignInput) {
  const all = (input.stages ?? []).flatMap((stage) => stage.experiences ?? []);
  const awaited = new Set(all.map(({ after }) => after));
  const experienceJson = (each: ExperienceInput) => ({
    ...contentJson(each),
    slug: awaited.has(each.slug) ? each.slug : undefined,
  });

  return {
    class: 'campaign',
    label: input.name,
    description: input.description,
    segment_id: input.audience,
    goal_segment_id: input.goal,
    progression: input.progression?.toLowerCase(),
    holdout_percent: input.holdoutPercent,
    cap: input.cap,
    child_groups: input.stages?.map((stage) => ({
      class: 'stage',
      label: stage.name,
      description: stage.description,
      segment_id: stage.audience,
      conversion_segment_id: stage.conversionAudience,
      experiences: stage.experiences?.map(experienceJson),
    })),
  };
}

function templateJson(app: App, template: Template): z.infer<typeof TEMPLATE> {
  const { blueprint, description } = template;
  return {
    ...stampsJson(app, template),
    description,
    experience: blueprint.kind === 'EXPERIENCE' ? contentJson(blueprint.input) : null,
    group:
      blueprint.kind === 'CAMPAIGN'
        ? campaignJson(withFreeSlugs(app.catalog, blueprint.input))
        : null,
  };
}

export const TEMPLATE_ROUTES = [
  route({
    method: 'POST',
    path: ALL,
    summary: 'Create a template of an experience or a campaign',
    body: BODY,
    statuses: [201],
    data: TEMPLATE,
    fieldNames,
    async handle(call) {
      const input = templatePatch(call.body);
      const source = input.experience ?? input.campaign;
      if (!source) throw badInput('experience', ONE_SOURCE);
      const name = input.name ?? source.name;
      return templateJson(
        call.app,
        await created(call, 'templates', createTemplate({ ...input, name })),
      );
    },
  }),

  route({
    method: 'GET',
    path: ALL,
    summary: 'List the templates',
    data: z.array(TEMPLATE),
    handle: ({ app, caller }) =>
      allLive(app.read(caller), 'templates').map((each) => templateJson(app, each)),
  }),

  route({
    method: 'GET',
    path: ONE,
    summary: 'Get a template',
    data: TEMPLATE,
    handle: ({ app, caller, path }) =>
      templateJson(app, get(app.read(caller), 'templates', path.id)),
  }),

  route({
    method: 'PATCH',
    path: ONE,
    summary: 'Change a template; `experience` or `group` replaces what it holds',
    body: BODY,
    data: TEMPLATE,
    fieldNames,
    async handle(call) {
      const command = updateTemplate(call.path.id, templatePatch(call.body));
      return templateJson(call.app, await changed(call, 'templates', call.path.id, command));
    },
  }),

  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Delete a template',
    statuses: [204],
    async handle({ app, caller, path }) {
      await app.change(caller, deleteTemplate(path.id));
    },
  }),
];
