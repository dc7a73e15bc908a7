import type { Campaign } from '../campaign/campaign.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Entity } from '../catalog/entity.ts';
import {
  type Ancestors,
  allLive,
  ancestorsOf,
  experiencesOf,
  stagesOf,
} from '../catalog/lookup.ts';
import { memoized } from '../catalog/memo.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { byWeight, weightsOf } from '../prioritization/weights.ts';
import type { Stage } from '../stage/stage.ts';
import { type Topic, topicOf } from '../topic/topic.ts';
import { type Experience, isPublished } from './experience.ts';
import { effectiveDetail } from './vehicle.ts';

export interface Candidate extends Ancestors {
  readonly experience: Experience;
  readonly topic?: Topic;
  /** Campaign first, then stage. */
  readonly ancestorIds: readonly string[];
  readonly priority: {
    readonly campaign: number;
    readonly stage: number;
    readonly experience: number;
  };
  /** The vehicle's detail with its override. */
  readonly attributes: JsonObject;
  /** Its stage's place among all stages, best first. Orphans share the last place. */
  readonly stageRank: number;
}

export interface CandidateFilter {
  /** A provider's slug. */
  readonly vehicle?: string | null;
  readonly channel?: string | null;
}

/** Puts the better candidate first. Gives 0 for equals of one stage, and for two orphans. */
export function compareCandidates(a: Candidate, b: Candidate): number {
  return a.stageRank - b.stageRank || b.priority.experience - a.priority.experience;
}

/** Every published experience, in or out of its dates, best first. */
export const publishedCandidates = memoized((catalog: Catalog): readonly Candidate[] => {
  const stages = byWeight(allLive(catalog, 'campaigns'), weightsOf(catalog, null)).flatMap(
    (campaign) => byWeight(stagesOf(catalog, campaign.id), weightsOf(catalog, campaign)),
  );
  const orphans = allLive(catalog, 'experiences').filter(({ stageId }) => stageId === null);

  return [...stages.map(({ id }) => experiencesOf(catalog, id)), orphans]
    .flatMap((siblings, stageRank) =>
      siblings.filter(isPublished).map((each) => toCandidate(catalog, each, stageRank)),
    )
    .sort(compareCandidates);
});

/** The experiences that can be served at `now`, best first. */
export function candidatesOf(
  catalog: Catalog,
  now: Instant,
  { vehicle, channel }: CandidateFilter = {},
): Candidate[] {
  return publishedCandidates(catalog).filter(
    ({ experience }) =>
      isInDates(experience, now) &&
      (vehicle == null || experience.vehicle.providerId === vehicle) &&
      (channel == null || experience.vehicle.channel === channel),
  );
}

/** From its start date up to, but not at, its end date. */
export function isInDates({ startDate, endDate }: Experience, now: Instant): boolean {
  return (startDate === null || startDate <= now) && (endDate === null || now < endDate);
}

export function toCandidate(
  catalog: Catalog,
  experience: Experience,
  stageRank: number,
): Candidate {
  const { campaign, stage } = ancestorsOf(catalog, experience);
  const isPlaced = campaign !== undefined && stage !== undefined;
  const weightIn = (parent: Campaign | Stage | null, { id }: Entity) =>
    weightsOf(catalog, parent).get(id) ?? 0;

  return {
    experience,
    topic: topicOf(catalog, experience),
    campaign,
    stage,
    stageRank,
    attributes: effectiveDetail(experience.vehicle),
    ancestorIds: isPlaced ? [campaign.id, stage.id] : [],
    priority: isPlaced
      ? {
          campaign: weightIn(null, campaign),
          stage: weightIn(campaign, stage),
          experience: weightIn(stage, experience),
        }
      : { campaign: 0, stage: 0, experience: 0 },
  };
}
