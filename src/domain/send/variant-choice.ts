// Whether a message that is being published is one more variant, or a message of its own.
import type { Context } from '../catalog/context.ts';
import { badInput } from '../common/refusal.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import { slotmatesOf } from './variants.ts';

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
export function checkIsNoLateVariant(context: Context, experience: Experience): void {
  if (experience.firstPublishedAt !== null) return;
  const startOf = ({ startDate }: Experience) => Math.max(startDate ?? 0, context.now);

  for (const peer of peersOf(context, experience)) {
    const hasGoneOut = context.wasDelivered(peer.id);
    if (!hasGoneOut && (!isPublished(peer) || startOf(peer) === startOf(experience))) continue;

    throw badInput(
      'variant',
      `"${experience.name}" would be a variant of "${peer.name}", which ` +
        `${hasGoneOut ? 'has already gone out' : 'has another start'}, and nobody gets both. ` +
        'Publish it with "variant: false" to send it by itself, or with "variant: true".',
    );
  }
}
