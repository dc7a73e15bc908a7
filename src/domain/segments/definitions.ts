import type { Campaign } from '../campaign/campaign.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Entity } from '../catalog/entity.ts';
import { allLive, experiencesOf, stagesOf } from '../catalog/lookup.ts';
import type { Experience } from '../experience/experience.ts';
import type { Rule } from '../rules/rule.ts';
import type { Stage } from '../stage/stage.ts';
import { allOf, anyOf, memberOf, NOBODY, not } from './algebra.ts';
import type { SegmentKind } from './ids.ts';
import { SEGMENT_FIELDS, segmentId } from './ids.ts';

export interface SegmentDefinition {
  readonly owner: Entity;
  readonly kind: SegmentKind;
  readonly rule: Rule;
}

/** Every segment that the catalog calls for, each after those of its owner's ancestors. */
export function segmentDefinitions(catalog: Catalog): SegmentDefinition[] {
  const campaigns = allLive(catalog, 'campaigns').filter((each) => hasLaunched(catalog, each));
  const experiences = allLive(catalog, 'experiences').filter(wasPublished);
  return segmentsOf(catalog, campaigns, experiences);
}

/** The segments as they would be if everything were published. */
export function plannedSegments(catalog: Catalog): SegmentDefinition[] {
  const settled = allLive(catalog, 'experiences').map((each) => ({ ...each, detachedAt: null }));
  return segmentsOf(catalog, allLive(catalog, 'campaigns'), settled);
}

function segmentsOf(catalog: Catalog, campaigns: Campaign[], experiences: Experience[]) {
  return [
    ...campaigns.flatMap((campaign) => campaignSegments(catalog, campaign)),
    ...campaigns.flatMap((campaign) => stageSegments(campaign, stagesOf(catalog, campaign.id))),
    ...experiences.flatMap(experienceSegments),
  ];
}

function wasPublished(experience: Experience): boolean {
  return experience.firstPublishedAt !== null;
}

function hasLaunched(catalog: Catalog, { id }: Campaign): boolean {
  return (
    catalog.audiences.has(segmentId(id, 'FIXED')) ||
    stagesOf(catalog, id).some((stage) => experiencesOf(catalog, stage.id).some(wasPublished))
  );
}

function campaignSegments(catalog: Catalog, owner: Campaign): SegmentDefinition[] {
  const { id, audienceId, goalId, holdoutPercent } = owner;
  const rule = allOf(memberOf(audienceId), ...membersOf(goalId).map(not));
  const fixed: SegmentDefinition = { owner, kind: 'FIXED', rule };

  // A holdout that is turned off stays, empty, for whatever refers to it.
  if (holdoutPercent === 0 && !catalog.audiences.has(segmentId(id, 'HOLDOUT'))) return [fixed];

  const heldOut: Rule = {
    type: 'condition',
    field: SEGMENT_FIELDS.holdout,
    key: id,
    operator: 'LESS_THAN',
    value: holdoutPercent,
  };
  return [fixed, { owner, kind: 'HOLDOUT', rule: allOf(inSegment(id, 'FIXED'), heldOut) }];
}

function stageSegments(campaign: Campaign, stages: readonly Stage[]): SegmentDefinition[] {
  const narrowing = campaign.progression === 'FUNNEL' ? funnelRules : exitRules;

  return stages.flatMap((owner): SegmentDefinition[] => [
    {
      owner,
      kind: 'FIXED',
      rule: allOf(inSegment(campaign.id, 'FIXED'), ...membersOf(owner.audienceId)),
    },
    {
      owner,
      kind: 'TARGET',
      rule: allOf(inSegment(owner.id, 'FIXED'), ...narrowing(owner, stages)),
    },
  ]);
}

/** Converting anywhere ends the campaign, and the last stage whose audience fits has the person. */
function exitRules(stage: Stage, stages: readonly Stage[]): Rule[] {
  const rivals = stage.audienceId === null ? stages : stages.slice(stages.indexOf(stage) + 1);
  const claimed = rivals.flatMap(({ audienceId }) => membersOf(audienceId));
  return [...stages.flatMap(waysToConvert), ...claimed].map(not);
}

/** Converting in the stage before lets a person in; converting here or later moves them on. */
function funnelRules(stage: Stage, stages: readonly Stage[]): Rule[] {
  const index = stages.indexOf(stage);
  const previous = stages[index - 1];
  const arrived = previous ? [anyOf(...waysToConvert(previous))] : [];
  return [...arrived, ...stages.slice(index).flatMap(waysToConvert).map(not)];
}

function waysToConvert({ id, conversionAudienceId }: Stage): Rule[] {
  return [...membersOf(conversionAudienceId), hasEntry(SEGMENT_FIELDS.converted, id)];
}

function experienceSegments(owner: Experience): SegmentDefinition[] {
  return [
    { owner, kind: 'TARGET', rule: experienceTarget(owner) },
    { owner, kind: 'DECISION', rule: hasEntry(SEGMENT_FIELDS.delivered, owner.id) },
  ];
}

function experienceTarget({ stageId, audienceId, detachedAt, vehicle }: Experience): Rule {
  if (stageId !== null) return allOf(inSegment(stageId, 'TARGET'), ...membersOf(audienceId));

  // An export or a rule may use this target, so losing the stage must not widen it.
  if (detachedAt !== null) return NOBODY;
  if (audienceId === null && vehicle.channel !== 'web') return NOBODY;
  return allOf(...membersOf(audienceId));
}

function membersOf(audienceId: string | null): Rule[] {
  return audienceId === null ? [] : [memberOf(audienceId)];
}

function inSegment(ownerId: string, kind: SegmentKind): Rule {
  return memberOf(segmentId(ownerId, kind));
}

function hasEntry(field: string, key: string): Rule {
  return { type: 'condition', field, key, operator: 'EXISTS' };
}
