import { createCampaign, deleteCampaign, updateCampaign } from '../../campaign/commands.ts';
import type { CampaignInput } from '../../campaign/input.ts';
import { type Command, inSequence } from '../../catalog/context.ts';
import type { Patch } from '../../catalog/input.ts';
import { createExperience, updateExperience } from '../../experience/commands.ts';
import { isPublished } from '../../experience/experience.ts';
import type { ExperienceInput } from '../../experience/input.ts';
import {
  deleteExperience,
  detachExperience,
  moveExperience,
  type PublishInput,
  unpublishExperience,
} from '../../experience/lifecycle.ts';
import { replacingVehicle, vehicleAsInput } from '../../experience/vehicle-input.ts';
import { deleteStage, updateStage } from '../../stage/commands.ts';
import { createStage } from '../../stage/creation.ts';
import type { StageInput } from '../../stage/input.ts';
import { manifestKind, named, pick } from '../manifest.ts';
import { type Rank, rankOf } from '../ranks.ts';

export const CAMPAIGNS = manifestKind<'campaigns', CampaignInput & Rank>('campaigns', {
  describe: (campaign, catalog) => ({
    ...pick(campaign, 'name', 'description', 'progression', 'holdoutPercent', 'cap'),
    audience: campaign.audienceId,
    goal: campaign.goalId,
    ...rankOf(catalog, campaign),
  }),
  create: (manifest) => createCampaign(named(manifest)),
  update: ({ id }, patch) => updateCampaign(id, patch),
  remove: deleteCampaign,
});

type StageBody = StageInput & Rank & { readonly campaign: string };

export const STAGES = manifestKind<'stages', StageBody>('stages', {
  describe: (stage, catalog) => ({
    ...pick(stage, 'name', 'description'),
    campaign: stage.campaignId,
    audience: stage.audienceId,
    conversionAudience: stage.conversionAudienceId,
    ...rankOf(catalog, stage),
  }),
  fixed: ['campaign'],
  create: (manifest) => createStage(manifest.body.campaign, named(manifest)),
  update: ({ id }, patch) => updateStage(id, patch),
  remove: (id) => deleteStage(id),
});

export interface ExperienceBody
  extends ExperienceInput,
    Rank,
    Pick<PublishInput, 'recipients' | 'variant' | 'variantSet'> {
  readonly published: boolean;
}

/** Publishing is a later step, once the weights are set that tell variants from other messages. */
export const EXPERIENCES = manifestKind<'experiences', ExperienceBody>('experiences', {
  holds: ({ origin }) => origin === 'AUDIENCE',
  describe: (experience, catalog) => ({
    ...pick(experience, 'name', 'description', 'cap', 'waitMinutes', 'tags', 'pages'),
    ...pick(experience, 'startDate', 'endDate'),
    stage: experience.stageId,
    audience: experience.audienceId,
    topic: experience.topicId,
    after: experience.afterId,
    vehicle: vehicleAsInput(experience.vehicle),
    ...rankOf(catalog, experience),
    published: isPublished(experience),
    ...(isPublished(experience) && pick(experience, 'recipients', 'variantSet')),
  }),
  create: (manifest) => createExperience(named(manifest)),
  update: ({ id }, patch, { body }) =>
    inSequence([
      ...(body.published ? [] : [unpublishExperience(id)]),
      placing(id, patch),
      updateExperience(id, { ...patch, vehicle: patch.vehicle && replacingVehicle(patch.vehicle) }),
    ]),
  remove: deleteExperience,
});

function placing(id: string, { stage }: Patch<ExperienceInput>): Command {
  if (stage === undefined) return () => [];
  return stage === null ? detachExperience(id) : moveExperience(id, stage);
}
