// Whether a message that is being published is one more variant, or a message of its own.
import type { Catalog } from '../catalog/catalog.ts';
import type { Context } from '../catalog/context.ts';
import { badInput, conflict } from '../common/refusal.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import { slotmatesOf, variantsOf } from './variants.ts';

/** Those that `variant: true` would make it a variant of: its own set, or else the newest one. */
export function peersOf(
  { catalog }: Pick<Context, 'catalog'>,
  experience: Experience,
): Experience[] {
  if (experience.vehicle.mode !== 'send') return [];
  const others = slotmatesOf(catalog, experience)
    .filter(({ id, firstPublishedAt }) => id !== experience.id && firstPublishedAt !== null)
    .sort((a, b) => Number(a.firstPublishedAt) - Number(b.firstPublishedAt));
  const setOf = (member: Experience | undefined) =>
    others.filter(({ variantSet }) => variantSet === member?.variantSet);

  const own = experience.firstPublishedAt === null ? [] : setOf(experience);
  return own.length > 0 ? own : setOf(others.at(-1));
}

/** The set that it is in once published. Without an answer, only its first publish can change that. */
export function variantSetFor(
  context: Context,
  experience: Experience,
  variant: boolean | null | undefined,
): string | null {
  const [peer] = peersOf(context, experience);
  const isFirst = experience.firstPublishedAt === null;
  if (!peer) return experience.variantSet;
  if (variant === false) {
    const isWithPeers = isFirst || peer.variantSet === experience.variantSet;
    return isWithPeers ? context.newId() : experience.variantSet;
  }
  return variant || isFirst ? peer.variantSet : experience.variantSet;
}

/** A variant that is late misses everyone who had another, which may be everyone. */
function latenessOf(context: Context, experience: Experience, peer: Experience) {
  const startOf = ({ startDate }: Experience) => Math.max(startDate ?? 0, context.now);
  if (context.wasDelivered(peer.id)) return 'has already gone out';
  return isPublished(peer) && startOf(peer) !== startOf(experience)
    ? 'has another start'
    : undefined;
}

/** One that was published before, and has reached nobody, may have been moved since. */
export function checkIsNoLateVariant(context: Context, experience: Experience): void {
  if (isPublished(experience) || context.wasDelivered(experience.id)) return;
  const isFirst = experience.firstPublishedAt === null;

  for (const peer of peersOf(context, experience)) {
    const lateness = latenessOf(context, experience, peer);
    if (!lateness || !(isFirst || peer.variantSet === experience.variantSet)) continue;

    throw badInput(
      'variant',
      `"${experience.name}" would be a variant of "${peer.name}", which ` +
        `${lateness}, and nobody gets both. ` +
        'Publish it with "variant: false" to send it by itself, or with "variant: true".',
    );
  }
}

/** A move, a weight or a wait must not do in silence what a publish asks about. */
export function checkMakesNoLateVariant(context: Context, earlier: Catalog): void {
  const next = context.catalog;
  for (const experience of next.experiences.values()) {
    const before = earlier.experiences.get(experience.id);
    if (experience.vehicle.mode !== 'send' || !isPublished(experience)) continue;
    if (!before || !isPublished(before) || before.variantSet !== experience.variantSet) continue;
    if (context.wasDelivered(experience.id)) continue;

    const known = variantsOf(earlier, before);
    const peer = slotmatesOf(next, experience).find(
      ({ id, variantSet }) =>
        variantSet === experience.variantSet &&
        variantSet === earlier.experiences.get(id)?.variantSet &&
        !known.includes(id) &&
        context.wasDelivered(id),
    );
    if (!peer) continue;

    throw conflict(
      `"${experience.name}" would become a variant of "${peer.name}", which has already gone ` +
        'out, and nobody gets both. Unpublish it first, and choose when you publish it again.',
    );
  }
}
