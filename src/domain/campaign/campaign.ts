import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import { changes, creates, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { Cap } from '../experience/cap.ts';
import type { KeptRank } from '../prioritization/kept-rank.ts';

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

export const CAMPAIGN_EVOLVERS: Evolvers<CampaignEvent> = {
  CampaignCreated: creates('campaigns', (data) => data),
  CampaignUpdated: updates('campaigns'),
  CampaignDeleted: changes('campaigns', (data, { at }) => ({ ...data, deletedAt: at })),
  CampaignRestored: changes('campaigns', ({ slug }) => ({ slug, deletedAt: null })),
};
