import type { Catalog } from '../catalog/catalog.ts';
import type { Entity } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { allLive, experiencesOf, find, stagesOf } from '../catalog/lookup.ts';
import { sameJson } from '../common/json.ts';
import { type Prioritization, type PriorityEntry, prioritizationId } from './prioritization.ts';

/** A campaign or a stage; `null` stands for the account. */
export type Group = Entity | null;

export function findGroup(catalog: Catalog, idOrSlug: string | null): Group | undefined {
  if (idOrSlug === null) return null;
  return find(catalog, 'campaigns', idOrSlug) ?? find(catalog, 'stages', idOrSlug);
}

/** What a group's prioritization orders. */
export function childrenOf(catalog: Catalog, group: Group): readonly Entity[] {
  if (group === null) return [...allLive(catalog, 'campaigns'), ...allLive(catalog, 'journeys')];
  return [...stagesOf(catalog, group.id), ...experiencesOf(catalog, group.id)];
}

export function prioritizationOf(catalog: Catalog, group: Group): Prioritization | undefined {
  return find(catalog, 'prioritizations', prioritizationId(group?.id ?? null));
}

/** Leaves out those of deleted groups, which keep their weights for a restore. */
export function prioritizationsInUse(catalog: Catalog): Prioritization[] {
  return allLive(catalog, 'prioritizations').filter(
    ({ parentId }) => findGroup(catalog, parentId) !== undefined,
  );
}

export function weightsOf(catalog: Catalog, group: Group): Map<string, number> {
  const entries = prioritizationOf(catalog, group)?.entries ?? [];
  return new Map(entries.map(({ id, weight }) => [id, weight]));
}

/** Equals keep their order. */
export function byWeight<T extends { id: string }>(
  items: readonly T[],
  weights: ReadonlyMap<string, number>,
): T[] {
  return items.toSorted((a, b) => (weights.get(b.id) ?? 0) - (weights.get(a.id) ?? 0));
}

/** Gives a group exactly these weights, creating its prioritization if need be. */
export function weightEvents(
  catalog: Catalog,
  group: Group,
  weights: ReadonlyMap<string, number>,
): ConfigEvent[] {
  const entries: PriorityEntry[] = [...weights]
    .map(([id, weight]) => ({ id, weight }))
    .sort((a, b) => b.weight - a.weight);

  const current = prioritizationOf(catalog, group);
  if (current && sameJson(current.entries, entries)) return [];

  const parentId = group?.id ?? null;
  const id = prioritizationId(parentId);
  const { name, slug } = current ?? { name: `${group?.name} (priority)`, slug: id };
  return [{ type: 'PriorityChanged', subject: id, data: { name, slug, parentId, entries } }];
}
