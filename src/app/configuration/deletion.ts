import { deleteCampaign } from '../../domain/campaign/commands.ts';
import { lossesOf } from '../../domain/catalog/losses.ts';
import { deleteExperience } from '../../domain/experience/lifecycle.ts';
import { deleteStage } from '../../domain/stage/commands.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';

const DELETIONS = { CAMPAIGN: deleteCampaign, STAGE: deleteStage, EXPERIENCE: deleteExperience };

export type CampaignPart = keyof typeof DELETIONS;

export function previewPartDeletion(app: Basics, caller: Caller, kind: CampaignPart, id: string) {
  app.authorize(caller, 'read');
  return lossesOf(DELETIONS[kind](id), app.contextFor(caller));
}
