import type { Catalog } from '../catalog/catalog.ts';
import { experiencesOf } from '../catalog/lookup.ts';
import { memoized } from '../catalog/memo.ts';
import { HOUR_MS, type Instant } from '../common/time.ts';
import type { Cap } from '../experience/cap.ts';
import type { Experience } from '../experience/experience.ts';
import { weightsOf } from '../prioritization/weights.ts';
import type { Cells } from '../profile/cells.ts';
import { exposureCount } from '../profile/deliveries.ts';

const ONCE: Cap = { count: 1, hours: null };

const knownVariants = memoized((_: Catalog) => new Map<string, readonly string[]>());

/**
 * The ids of the experiences of which a person gets one, this one included. An unpublished variant
 * still counts, so that whoever got the loser of a test does not get the winner too.
 */
export function variantsOf(catalog: Catalog, experience: Experience): readonly string[] {
  const known = knownVariants(catalog);
  const ids = known.get(experience.id) ?? findVariants(catalog, experience);
  known.set(experience.id, ids);
  return ids;
}

function findVariants(catalog: Catalog, experience: Experience): string[] {
  const equals = slotmatesOf(catalog, experience).filter(
    ({ variantSet }) => variantSet === experience.variantSet,
  );
  return [...new Set([...equals, experience].map(({ id }) => id))];
}

/** The experiences of its stage with its channel, weight, wait and `after`. */
export function slotmatesOf(catalog: Catalog, experience: Experience): Experience[] {
  const stage = catalog.stages.get(experience.stageId ?? '');
  if (!stage) return [];

  const weights = weightsOf(catalog, stage);
  const slotOf = ({ id, vehicle, waitMinutes, afterId }: Experience) =>
    [vehicle.mode, vehicle.channel, weights.get(id) ?? 0, waitMinutes, afterId].join();
  return experiencesOf(catalog, stage.id).filter(
    (sibling) => slotOf(sibling) === slotOf(experience),
  );
}

/** How often a person may get an experience and its variants, taken together. */
export interface Quota {
  readonly cap: Cap;
  readonly variants: readonly string[];
}

export function quotaOf(catalog: Catalog, experience: Experience): Quota {
  return { cap: experience.cap ?? ONCE, variants: variantsOf(catalog, experience) };
}

export function isSpent(
  { cap: { count, hours }, variants }: Quota,
  { facts, now }: { readonly facts: Cells; readonly now: Instant },
): boolean {
  const since = hours === null ? undefined : now - hours * HOUR_MS;
  const counts = variants.map((id) => exposureCount(facts, `experience:${id}`, since));
  return counts.reduce((sum, each) => sum + each, 0) >= count;
}
