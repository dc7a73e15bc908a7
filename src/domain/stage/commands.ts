import { optionalAudienceId } from '../audience/reference.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { allLive, experiencesOf, get, getAny, stagesOf } from '../catalog/lookup.ts';
import { changedNaming, restoredSlug } from '../catalog/naming.ts';
import { reorderEvents } from '../catalog/ordering.ts';
import { badInput } from '../common/refusal.ts';
import { detaching, moveExperience } from '../experience/lifecycle.ts';
import { rankRestored, rankToKeep } from '../prioritization/kept-rank.ts';
import type { StageInput } from './input.ts';

export type StagePatch = Patch<Omit<StageInput, 'experiences'>>;

export function updateStage(
  id: string,
  input: StagePatch,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const stage = get(catalog, 'stages', id);
    expectVersion(stage, expectedVersion);

    return updateEvents('StageUpdated', stage, {
      ...changedNaming(catalog, 'stages', stage, input),
      description: patched(stage.description, input.description, validDescription),
      audienceId: patched(stage.audienceId, input.audience, (audience) =>
        optionalAudienceId(catalog, 'audience', audience),
      ),
      conversionAudienceId: patched(stage.conversionAudienceId, input.conversionAudience, (each) =>
        optionalAudienceId(catalog, 'conversionAudience', each),
      ),
    });
  };
}

export function reorderStages(campaign: string, ids: readonly string[]): Command {
  return ({ catalog }) => {
    const siblings = stagesOf(catalog, get(catalog, 'campaigns', campaign, 'campaign').id);
    return reorderEvents('StageReordered', siblings, ids);
  };
}

/** Its experiences become unpublished orphans. */
export function deleteStage(id: string, { deletedWithCampaign = false } = {}): Command {
  return ({ catalog }) => {
    const stage = get(catalog, 'stages', id);
    const rank = rankToKeep(catalog, catalog.campaigns.get(stage.campaignId), stage);
    return [
      { type: 'StageDeleted', subject: stage.id, data: { deletedWithCampaign, ...rank } },
      ...experiencesOf(catalog, stage.id).flatMap((each) => detaching(each, stage.id)),
    ];
  };
}

/** Takes back the experiences that its deletion detached, unless they have moved on since. */
export function restoreStage(id: string): Command {
  return (context) => {
    const { catalog } = context;
    const stage = getAny(catalog, 'stages', id);
    if (isLive(stage)) return [];

    const campaign = getAny(catalog, 'campaigns', stage.campaignId);
    if (!isLive(campaign)) throw badInput('id', `Restore the campaign "${campaign.name}" first.`);

    const slug = restoredSlug(catalog, 'stages', stage);
    const detached = allLive(catalog, 'experiences')
      .filter(({ formerStageId }) => formerStageId === stage.id)
      .sort((a, b) => a.position - b.position);

    return inSequence([
      () => [{ type: 'StageRestored', subject: stage.id, data: { slug } }],
      () => rankRestored(catalog, campaign, stage),
      ...detached.map((experience) => moveExperience(experience.id, stage.id)),
    ])(context);
  };
}
