import { optionalAudienceId, usableAudienceId } from '../audience/reference.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import {
  expectVersion,
  numberBetween,
  oneOf,
  type Patch,
  patched,
  required,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get, getAny, stagesDeletedWith, stagesOf } from '../catalog/lookup.ts';
import { changedNaming, newNaming, restoredSlug } from '../catalog/naming.ts';
import { optionalCap } from '../experience/cap.ts';
import { rankRestored, rankToKeep } from '../prioritization/kept-rank.ts';
import { deleteStage, restoreStage } from '../stage/commands.ts';
import { createStages } from '../stage/creation.ts';
import { PROGRESSIONS, type Progression } from './campaign.ts';
import type { CampaignInput } from './input.ts';

export type CampaignPatch = Patch<Omit<CampaignInput, 'stages'>>;

export function createCampaign(input: CampaignInput): Command {
  return (context) => {
    const { catalog } = context;
    const id = context.newId();
    const data = {
      ...newNaming(catalog, 'campaigns', input),
      description: validDescription(input.description),
      audienceId: usableAudienceId(catalog, 'audience', input.audience),
      goalId: optionalAudienceId(catalog, 'goal', input.goal),
      progression: validProgression(input.progression),
      holdoutPercent: validHoldout(input.holdoutPercent),
      cap: optionalCap(input.cap),
    };

    return inSequence([
      () => [{ type: 'CampaignCreated', subject: id, data }],
      createStages(id, input.stages ?? []),
    ])(context);
  };
}

export function updateCampaign(
  id: string,
  input: CampaignPatch,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const campaign = get(catalog, 'campaigns', id);
    expectVersion(campaign, expectedVersion);

    return updateEvents('CampaignUpdated', campaign, {
      ...changedNaming(catalog, 'campaigns', campaign, input),
      description: patched(campaign.description, input.description, validDescription),
      audienceId: patched(campaign.audienceId, input.audience, (audience) =>
        usableAudienceId(catalog, 'audience', required('audience', audience)),
      ),
      goalId: patched(campaign.goalId, input.goal, (goal) =>
        optionalAudienceId(catalog, 'goal', goal),
      ),
      progression: patched(campaign.progression, input.progression, validProgression),
      holdoutPercent: patched(campaign.holdoutPercent, input.holdoutPercent, validHoldout),
      cap: patched(campaign.cap, input.cap, optionalCap),
    });
  };
}

export function deleteCampaign(id: string): Command {
  return (context) => {
    const campaign = get(context.catalog, 'campaigns', id);
    const stages = stagesOf(context.catalog, campaign.id);
    const data = rankToKeep(context.catalog, null, campaign);

    return inSequence([
      () => [{ type: 'CampaignDeleted', subject: campaign.id, data }],
      ...stages.map((stage) => deleteStage(stage.id, { deletedWithCampaign: true })),
    ])(context);
  };
}

export function restoreCampaign(id: string): Command {
  return (context) => {
    const { catalog } = context;
    const campaign = getAny(catalog, 'campaigns', id);
    if (isLive(campaign)) return [];

    const slug = restoredSlug(catalog, 'campaigns', campaign);
    return inSequence([
      () => [{ type: 'CampaignRestored', subject: campaign.id, data: { slug } }],
      () => rankRestored(catalog, null, campaign),
      ...stagesDeletedWith(catalog, campaign.id).map((stage) => restoreStage(stage.id)),
    ])(context);
  };
}

function validProgression(input: string | null | undefined): Progression {
  return oneOf('progression', input ?? 'EXIT_ON_CONVERSION', PROGRESSIONS);
}

function validHoldout(percent: number | null | undefined): number {
  return numberBetween('holdoutPercent', percent ?? 0, 0, 100);
}
