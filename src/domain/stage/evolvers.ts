import { changes, creates, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { StageEvent } from './stage.ts';

export const STAGE_EVOLVERS: Evolvers<StageEvent> = {
  StageCreated: creates('stages', (data) => ({ ...data, deletedWithCampaign: false })),
  StageUpdated: updates('stages'),
  StageReordered: updates('stages'),
  StageDeleted: changes('stages', (data, { at }) => ({ ...data, deletedAt: at })),
  StageRestored: changes('stages', ({ slug }) => ({
    slug,
    deletedAt: null,
    deletedWithCampaign: false,
  })),
};
