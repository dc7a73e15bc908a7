import type { Campaign } from '../campaign/campaign.ts';
import { notFound } from '../common/refusal.ts';
import type { Experience } from '../experience/experience.ts';
import type { Stage } from '../stage/stage.ts';
import { type Catalog, type Collections, type Entities, type Kind, NOUNS } from './catalog.ts';
import { type Entity, isLive } from './entity.ts';
import { memoized } from './memo.ts';
import { thoseThat } from './subsets.ts';

const idsBySlug = memoized((entities: ReadonlyMap<string, Entity>) => {
  const live = [...entities.values()].filter(isLive);
  return new Map(live.map(({ slug, id }) => [slug, id]));
});

/** Finds a deleted object too, by its id: its slug was released. */
export function findAny<K extends Kind>(
  catalog: Collections,
  kind: K,
  idOrSlug: string,
): Entities[K] | undefined {
  const entities = catalog[kind];
  return entities.get(idOrSlug) ?? entities.get(idsBySlug(entities).get(idOrSlug) ?? idOrSlug);
}

export function find<K extends Kind>(
  catalog: Collections,
  kind: K,
  idOrSlug: string,
): Entities[K] | undefined {
  const entity = findAny(catalog, kind, idOrSlug);
  return entity && isLive(entity) ? entity : undefined;
}

/** Like `findAny`, but refuses with NOT_FOUND. */
export function getAny<K extends Kind>(
  catalog: Collections,
  kind: K,
  idOrSlug: string,
  field = 'id',
): Entities[K] {
  const entity = findAny(catalog, kind, idOrSlug);
  if (!entity) throw notFound(NOUNS[kind], idOrSlug, field);
  return entity;
}

/** Like `find`, but refuses with NOT_FOUND. */
export function get<K extends Kind>(
  catalog: Collections,
  kind: K,
  idOrSlug: string,
  field = 'id',
): Entities[K] {
  const entity = find(catalog, kind, idOrSlug);
  if (!entity) throw notFound(NOUNS[kind], idOrSlug, field);
  return entity;
}

/** Oldest first. */
export function allLive<K extends Kind>(catalog: Collections, kind: K): Entities[K][] {
  return [...catalog[kind].values()].filter(isLive);
}

const thoseDeleted = thoseThat((entity: Entity) => !isLive(entity));

/** Those that `before` has, and that are deleted in `catalog`, as they were before. */
export function deletedSince<K extends Kind>(
  catalog: Collections,
  before: Collections,
  kind: K,
): Entities[K][] {
  const earlier = thoseDeleted<Entities[K]>(before[kind]);
  const deleted = thoseDeleted<Entities[K]>(catalog[kind]);
  if (deleted === earlier) return [];
  return deleted.flatMap(({ id }) => before[kind].get(id) ?? []).filter(isLive);
}

function childrenBy<T extends Stage | Experience>(parentIdOf: (child: T) => string | null) {
  return memoized((children: ReadonlyMap<string, T>) => {
    const groups = new Map<string | null, T[]>();
    const live = [...children.values()].filter(isLive);

    for (const child of live.sort((a, b) => a.position - b.position)) {
      const siblings = groups.get(parentIdOf(child)) ?? [];
      siblings.push(child);
      groups.set(parentIdOf(child), siblings);
    }
    return groups;
  });
}

const stagesByCampaign = childrenBy((stage: Stage) => stage.campaignId);
const experiencesByStage = childrenBy((experience: Experience) => experience.stageId);

/** A campaign's live stages, in order. */
export function stagesOf(catalog: Catalog, campaignId: string): readonly Stage[] {
  return stagesByCampaign(catalog.stages).get(campaignId) ?? [];
}

/** The stages that a deleted campaign had, in order. */
export function stagesDeletedWith(catalog: Catalog, campaignId: string): readonly Stage[] {
  return [...catalog.stages.values()]
    .filter((stage) => stage.campaignId === campaignId && stage.deletedWithCampaign)
    .sort((a, b) => a.position - b.position);
}

/** The stages that were deleted from a campaign one by one, oldest first. */
export function stagesDeletedFrom(catalog: Catalog, campaignId: string): readonly Stage[] {
  return [...catalog.stages.values()].filter(
    (stage) => stage.campaignId === campaignId && !isLive(stage) && !stage.deletedWithCampaign,
  );
}

/** A campaign's stages, or those that were deleted with it. */
export function listedStages(catalog: Catalog, campaign: Campaign): readonly Stage[] {
  return (isLive(campaign) ? stagesOf : stagesDeletedWith)(catalog, campaign.id);
}

/** A stage's live experiences, in order. */
export function experiencesOf(catalog: Catalog, stageId: string): readonly Experience[] {
  return experiencesByStage(catalog.experiences).get(stageId) ?? [];
}

/** An orphan has neither. */
export interface Ancestors {
  readonly campaign?: Campaign;
  readonly stage?: Stage;
}

export function ancestorsOf(catalog: Catalog, { stageId }: Pick<Experience, 'stageId'>): Ancestors {
  const stage = stageId === null ? undefined : catalog.stages.get(stageId);
  return stage ? { stage, campaign: catalog.campaigns.get(stage.campaignId) } : {};
}
