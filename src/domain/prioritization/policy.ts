import type { Catalog } from '../catalog/catalog.ts';
import type { Policy } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { allLive, ancestorsOf } from '../catalog/lookup.ts';
import { isPublished } from '../experience/experience.ts';
import { childrenOf, type Group, weightEvents, weightsOf } from './weights.ts';

/** What goes live in a group gets an entry at weight 0, and what leaves it loses its entry. */
export const reconcilePriorities: Policy = ({ catalog }, events) => {
  const arrivals = new Set(events.flatMap((event) => idsGoingLive(catalog, event)));
  const groups: Group[] = [...allLive(catalog, 'stages'), ...allLive(catalog, 'campaigns'), null];

  return groups.flatMap((group) => {
    const childIds = new Set(childrenOf(catalog, group).map(({ id }) => id));
    const weights = weightsOf(catalog, group);
    const left = [...weights.keys()].filter((id) => !childIds.has(id));
    const arrived = [...childIds].filter((id) => arrivals.has(id) && !weights.has(id));
    if (left.length === 0 && arrived.length === 0) return [];

    for (const id of left) weights.delete(id);
    for (const id of arrived) weights.set(id, 0);
    return weightEvents(catalog, group, weights);
  });
};

function idsGoingLive(catalog: Catalog, { type, subject }: ConfigEvent): string[] {
  if (type === 'JourneyPublished') return [subject];
  if (type !== 'Published' && type !== 'ExperienceMoved') return [];

  const experience = catalog.experiences.get(subject);
  if (!experience || !isPublished(experience)) return [];

  const { stage } = ancestorsOf(catalog, experience);
  return stage ? [experience.id, stage.id, stage.campaignId] : [];
}
