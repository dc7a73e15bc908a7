import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { Cap } from '../experience/cap.ts';
import type { KeptRank } from '../prioritization/prioritization.ts';

export const PROGRESSIONS = ['EXIT_ON_CONVERSION', 'FUNNEL'] as const;
export type Progression = (typeof PROGRESSIONS)[number];

export interface Campaign extends Entity, KeptRank {
  readonly description: string | null;
  readonly audienceId: string;
  /** Members of this audience have reached the goal, and leave the campaign. */
  readonly goalId: string | null;
  readonly progression: Progression;
  readonly holdoutPercent: number;
  readonly cap: Cap | null;
}

export type CampaignEvent =
  | Fact<'CampaignCreated', Fields<Campaign>>
  | Fact<'CampaignUpdated', Partial<Fields<Campaign>>>
  | Fact<'CampaignDeleted', KeptRank>
  | Fact<'CampaignRestored', { slug: string }>;
