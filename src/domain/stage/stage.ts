import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { KeptRank } from '../prioritization/prioritization.ts';

export interface Stage extends Entity, KeptRank {
  readonly description: string | null;
  readonly campaignId: string;
  /** Orders it among its campaign's stages. There may be gaps. */
  readonly position: number;
  readonly audienceId: string | null;
  readonly conversionAudienceId: string | null;
  /** It went with its campaign, and comes back with it. */
  readonly deletedWithCampaign: boolean;
}

type StageDefinition = Omit<Fields<Stage>, 'deletedWithCampaign'>;

export type StageEvent =
  | Fact<'StageCreated', StageDefinition>
  | Fact<'StageUpdated', Partial<Omit<StageDefinition, 'campaignId' | 'position'>>>
  | Fact<'StageReordered', { position: number }>
  | Fact<'StageDeleted', { deletedWithCampaign: boolean } & KeptRank>
  | Fact<'StageRestored', { slug: string }>;
