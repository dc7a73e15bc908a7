import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import type { Experience } from '../experience/experience.ts';
import type { Broadcast } from './broadcast.ts';

const byVariant = memoized(
  (broadcasts: Catalog['broadcasts']) =>
    new Map([...broadcasts.values()].flatMap((each) => each.experienceIds.map((id) => [id, each]))),
);

/** The broadcast of which an experience is a variant. */
export function broadcastOf({ broadcasts }: Catalog, experienceId: string): Broadcast | undefined {
  return byVariant(broadcasts).get(experienceId);
}

export function variantsOfBroadcast(catalog: Catalog, { experienceIds }: Broadcast): Experience[] {
  return experienceIds.flatMap((id) => catalog.experiences.get(id) ?? []);
}
