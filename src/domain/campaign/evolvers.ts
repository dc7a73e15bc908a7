import { changes, creates, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { CampaignEvent } from './campaign.ts';

export const CAMPAIGN_EVOLVERS: Evolvers<CampaignEvent> = {
  CampaignCreated: creates('campaigns', (data) => data),
  CampaignUpdated: updates('campaigns'),
  CampaignDeleted: changes('campaigns', (data, { at }) => ({ ...data, deletedAt: at })),
  CampaignRestored: changes('campaigns', ({ slug }) => ({ slug, deletedAt: null })),
};
