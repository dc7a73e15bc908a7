import type { Catalog } from '../catalog/catalog.ts';
import { allLive } from '../catalog/lookup.ts';
import { memoized } from '../catalog/memo.ts';
import type { DecisionRecord } from './record.ts';

/** An audience whose entry converts a decision: a stage's conversion audience, or a goal. */
export interface Objective {
  readonly audienceId: string;
  /** Or a journey's id. */
  readonly campaignId: string;
  /** A goal has none: it converts the campaign's latest decision, whatever the stage. */
  readonly stageId?: string;
}

/** Goals come last, so that one act which meets a stage's objective too is counted once. */
export const objectivesIn = memoized((catalog: Catalog): readonly Objective[] => [
  ...allLive(catalog, 'stages').flatMap(({ id, campaignId, conversionAudienceId: audienceId }) =>
    audienceId === null ? [] : { stageId: id, campaignId, audienceId },
  ),
  ...allLive(catalog, 'campaigns').flatMap(({ id, goalId }) =>
    goalId === null ? [] : { campaignId: id, audienceId: goalId },
  ),
  ...allLive(catalog, 'journeys').flatMap(({ id, published }) =>
    published?.goalId ? { campaignId: id, audienceId: published.goalId } : [],
  ),
]);

export function isTowards({ stageId, campaignId }: Objective, record: DecisionRecord): boolean {
  return stageId === undefined ? record.campaignId === campaignId : record.stageId === stageId;
}
