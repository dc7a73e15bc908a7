// What is deleted leaves its group's prioritization, and takes its weight along for a restore.
import type { Catalog } from '../catalog/catalog.ts';
import type { Entity } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import type { KeptRank } from './prioritization.ts';
import { type Group, weightEvents, weightsOf } from './weights.ts';

/** The data of a deletion. An orphan has no group. */
export function rankToKeep(
  catalog: Catalog,
  group: Group | undefined,
  { id, formerWeight: earlier }: Entity & KeptRank,
): KeptRank {
  const formerWeight = (group === undefined ? 0 : weightsOf(catalog, group).get(id)) ?? 0;
  return formerWeight === (earlier ?? 0) ? {} : { formerWeight };
}

export function rankRestored(
  catalog: Catalog,
  group: Group | undefined,
  { id, formerWeight }: Entity & KeptRank,
): ConfigEvent[] {
  if (group === undefined || !formerWeight) return [];
  return weightEvents(catalog, group, weightsOf(catalog, group).set(id, formerWeight));
}
