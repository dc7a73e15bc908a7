// An object's place among its siblings, which its own manifest declares.
import type { Campaign } from '../campaign/campaign.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import type { Entity } from '../catalog/entity.ts';
import { allLive, experiencesOf, stagesOf } from '../catalog/lookup.ts';
import type { Experience } from '../experience/experience.ts';
import { reorderExperiences } from '../experience/lifecycle.ts';
import type { Journey } from '../journey/journey.ts';
import { setPriority } from '../prioritization/commands.ts';
import { childrenOf, findGroup, type Group, weightsOf } from '../prioritization/weights.ts';
import { reorderStages } from '../stage/commands.ts';
import type { Stage } from '../stage/stage.ts';

export interface Rank {
  readonly weight?: number | null;
  /** The first is 1. Campaigns and journeys have none. */
  readonly position?: number | null;
}

export function rankOf(catalog: Catalog, child: Campaign | Journey | Stage | Experience): Rank {
  const parentId = 'campaignId' in child ? child.campaignId : 'stageId' in child && child.stageId;
  if (parentId === null) return {};

  const group = findGroup(catalog, parentId || null) ?? null;
  const weight = weightsOf(catalog, group).get(child.id) ?? 0;
  return group ? { weight, position: childrenOf(catalog, group).indexOf(child) + 1 } : { weight };
}

/** Gives every group the order and the weights that its children declare, by their ids. */
export function ranking(declared: ReadonlyMap<string, Rank>): Command {
  return (context) => {
    const { catalog } = context;
    const [campaigns, stages] = [allLive(catalog, 'campaigns'), allLive(catalog, 'stages')];

    return inSequence([
      ...campaigns.map(({ id }) => reorderStages(id, inOrder(stagesOf(catalog, id), declared))),
      ...stages.map(({ id }) =>
        reorderExperiences(id, inOrder(experiencesOf(catalog, id), declared)),
      ),
      ...[null, ...campaigns, ...stages].map((group) => weighing(group, declared)),
    ])(context);
  };
}

/** Those with a position trade places among themselves, and the others stay where they are. */
function inOrder(siblings: readonly Entity[], declared: ReadonlyMap<string, Rank>): string[] {
  const positionOf = (id: string) => declared.get(id)?.position ?? undefined;
  const ids = siblings.map(({ id }) => id);
  const sorted = ids
    .filter((id) => positionOf(id) !== undefined)
    .sort((a, b) => Number(positionOf(a)) - Number(positionOf(b)));
  return ids.map((id) => (positionOf(id) === undefined ? id : (sorted.shift() ?? id)));
}

function weighing(group: Group, declared: ReadonlyMap<string, Rank>): Command {
  return (context) => {
    const weights = weightsOf(context.catalog, group);
    const entries = childrenOf(context.catalog, group)
      .filter(({ id }) => declared.has(id))
      .map(({ id }) => ({ id, weight: declared.get(id)?.weight ?? 0 }))
      .filter(({ id, weight }) => weight !== (weights.get(id) ?? 0));
    return entries.length === 0 ? [] : setPriority(group?.id ?? null, entries)(context);
  };
}
