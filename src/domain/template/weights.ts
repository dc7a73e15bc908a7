// A template keeps the ranks within its campaign. Without them, ranked messages would be variants.
import type { Campaign } from '../campaign/campaign.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import type { Entity } from '../catalog/entity.ts';
import { experiencesOf, stagesOf } from '../catalog/lookup.ts';
import { setPriority } from '../prioritization/commands.ts';
import { weightsOf } from '../prioritization/weights.ts';
import type { StageWeights } from './template.ts';

/** Nothing, if they are all 0. */
export function weightsWithin(catalog: Catalog, campaign: Campaign): StageWeights[] | undefined {
  const weightIn = (group: Entity, { id }: Entity) => weightsOf(catalog, group).get(id) ?? 0;
  const weights = stagesOf(catalog, campaign.id).map((stage) => ({
    stage: weightIn(campaign, stage),
    experiences: experiencesOf(catalog, stage.id).map((each) => weightIn(stage, each)),
  }));
  const isRanked = weights.some(({ stage, experiences }) => stage || experiences.some(Boolean));
  return isRanked ? weights : undefined;
}

export function setWeightsWithin(campaignId: string, weights: readonly StageWeights[]): Command {
  return (context) => {
    const stages = stagesOf(context.catalog, campaignId);
    const ofStages = weights.map(({ stage }) => stage);

    return inSequence([
      weigh(campaignId, stages, ofStages),
      ...stages.map(({ id }, index) =>
        weigh(id, experiencesOf(context.catalog, id), weights[index]?.experiences ?? []),
      ),
    ])(context);
  };
}

function weigh(parent: string, children: readonly Entity[], weights: readonly number[]): Command {
  const entries = children.map(({ id }, index) => ({ id, weight: weights[index] ?? 0 }));
  return weights.some(Boolean) ? setPriority(parent, entries) : () => [];
}
