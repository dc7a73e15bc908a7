// Lytics has one kind of group, where Baton has campaigns and stages.
import { z } from 'zod';
import type { App } from '../../../app/app.ts';
import { type Campaign, PROGRESSIONS } from '../../../domain/campaign/campaign.ts';
import type { CampaignPatch } from '../../../domain/campaign/commands.ts';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import { isLive } from '../../../domain/catalog/entity.ts';
import { experiencesOf, find, findAny, listedStages } from '../../../domain/catalog/lookup.ts';
import { badInput, notFound } from '../../../domain/common/refusal.ts';
import { prioritizationId } from '../../../domain/prioritization/prioritization.ts';
import type { StagePatch } from '../../../domain/stage/commands.ts';
import type { Stage } from '../../../domain/stage/stage.ts';
import {
  CAP,
  GENERATED_SEGMENTS,
  generatedSegmentsJson,
  IGNORED_STAMPS,
  ignored,
  listOf,
  lowerCased,
  NAMING_INPUT,
  REFERENCE,
  STAMPS,
  stampsJson,
} from './common.ts';
import { EXPERIENCE, EXPERIENCE_INPUT, experienceJson } from './experience.ts';

const STAGE_INPUT = z.strictObject({
  id: REFERENCE.describe('Among child groups, names a stage that exists.'),
  ...NAMING_INPUT,
  class: z.literal('stage').optional(),
  description: z.string().nullish(),
  parent_group_id: REFERENCE.describe("A stage's campaign."),
  segment_id: REFERENCE.describe('A campaign needs one. For everyone, give `all`.'),
  conversion_segment_id: REFERENCE.describe('Of a stage.'),
  experiences: listOf(EXPERIENCE_INPUT).nullish().describe('Those left out are detached.'),
  ...IGNORED_STAMPS,
  ...ignored('generated_segments', 'prioritization_id'),
});

export const GROUP_INPUT = STAGE_INPUT.extend({
  class: z.enum(['campaign', 'stage']).optional(),
  goal_segment_id: REFERENCE.describe('Of a campaign.'),
  progression: lowerCased(PROGRESSIONS).optional(),
  holdout_percent: z.number().nullish(),
  cap: CAP.nullish(),
  child_groups: listOf(STAGE_INPUT).nullish().describe('Those left out are deleted.'),
}).meta({ id: 'GroupInput' });

export type SentGroup = z.infer<typeof GROUP_INPUT>;

function refuseAny(sent: SentGroup, fields: readonly (keyof SentGroup)[], noun: string): void {
  const isGiven = (value: unknown) => value != null && !(Array.isArray(value) && !value.length);
  const field = fields.find((each) => isGiven(sent[each]));
  if (field) throw badInput(field, `A ${noun} has no "${field}".`);
}

function naming({ label: name, slug, description, segment_id: audience }: SentGroup) {
  return { name, slug, description, audience };
}

export function campaignPatch(sent: SentGroup) {
  refuseAny(sent, ['parent_group_id', 'conversion_segment_id'], 'campaign');
  if (sent.experiences?.length && sent.child_groups?.length) {
    throw badInput('experiences', 'A group holds experiences or child groups, not both.');
  }

  const { goal_segment_id: goal, holdout_percent: holdoutPercent, progression, cap } = sent;
  return { ...naming(sent), goal, progression, holdoutPercent, cap } satisfies CampaignPatch;
}

export function stagePatch(sent: SentGroup) {
  const ofCampaigns = [
    'child_groups',
    'goal_segment_id',
    'progression',
    'holdout_percent',
    'cap',
  ] as const;
  refuseAny(sent, ofCampaigns, 'stage');
  return { ...naming(sent), conversionAudience: sent.conversion_segment_id } satisfies StagePatch;
}

/** Experiences live in stages, so a new campaign that lists its own gets one stage for them. */
export function stagesIn({ label, experiences, child_groups }: SentGroup): SentGroup[] {
  return experiences?.length ? [{ label, experiences }] : (child_groups ?? []);
}

const COMMON = {
  ...STAMPS,
  description: z.string().nullable(),
  segment_id: z.string().nullable(),
  generated_segments: GENERATED_SEGMENTS,
  prioritization_id: z.string().nullable(),
};

const STAGE = z
  .object({
    ...COMMON,
    class: z.literal('stage'),
    parent_group_id: z.string(),
    conversion_segment_id: z.string().nullable(),
    experiences: z.array(EXPERIENCE).optional(),
  })
  .meta({ id: 'Stage' });

const CAMPAIGN = z
  .object({
    ...COMMON,
    class: z.literal('campaign'),
    parent_group_id: z.null(),
    goal_segment_id: z.string().nullable(),
    progression: z.string(),
    holdout_percent: z.number(),
    cap: CAP.nullable(),
    child_groups: z.array(STAGE).optional(),
  })
  .meta({ id: 'Campaign' });

export const GROUP = z.union([CAMPAIGN, STAGE]).meta({ id: 'Group' });

export type Group = Campaign | Stage;

export interface Skips {
  readonly skip_child_groups?: boolean;
  readonly skip_child_experiences?: boolean;
}

export function isStage(group: Group): group is Stage {
  return 'campaignId' in group;
}

/** A slug that both have is the campaign's. */
export function getGroup(catalog: Catalog, id: string, includeDeleted = false): Group {
  const group = findAny(catalog, 'campaigns', id) ?? findAny(catalog, 'stages', id);
  if (group && (includeDeleted || isLive(group))) return group;
  throw notFound('group', id, 'id');
}

export function groupJson(
  app: App,
  catalog: Catalog,
  group: Group,
  skips: Skips = {},
): z.infer<typeof GROUP> {
  const common = (each: Group) => ({
    ...stampsJson(app, each),
    description: each.description,
    segment_id: each.audienceId,
    generated_segments: generatedSegmentsJson(catalog, each),
    prioritization_id: find(catalog, 'prioritizations', prioritizationId(each.id))?.id ?? null,
  });

  const stageJson = (stage: Stage): z.infer<typeof STAGE> => ({
    ...common(stage),
    class: 'stage',
    parent_group_id: stage.campaignId,
    conversion_segment_id: stage.conversionAudienceId,
    experiences: skips.skip_child_experiences
      ? undefined
      : experiencesOf(catalog, stage.id).map((each) => experienceJson(app, catalog, each)),
  });
  if (isStage(group)) return stageJson(group);

  return {
    ...common(group),
    class: 'campaign',
    parent_group_id: null,
    goal_segment_id: group.goalId,
    progression: group.progression.toLowerCase(),
    holdout_percent: group.holdoutPercent,
    cap: group.cap,
    child_groups: skips.skip_child_groups ? undefined : listedStages(catalog, group).map(stageJson),
  };
}
