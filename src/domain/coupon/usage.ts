// Which messages name which pools.
import { type Catalog, NOUNS } from '../catalog/catalog.ts';
import type { Invariant } from '../catalog/context.ts';
import { allLive, find } from '../catalog/lookup.ts';
import { badInput, inUse } from '../common/refusal.ts';
import { couponSlugsIn } from '../content/detail.ts';
import type { Experience } from '../experience/experience.ts';
import { isInUse } from '../experience/on-demand.ts';
import type { Vehicle } from '../experience/vehicle.ts';
import { sourceDetail } from '../mail/source.ts';
import type { CouponPool } from './pool.ts';

function slugsNamedBy(catalog: Catalog, vehicle: Vehicle): readonly string[] {
  return couponSlugsIn(sourceDetail(catalog, vehicle));
}

/** Those that any of these messages may take a code from, in whichever branch. */
export function poolsNamedBy(
  catalog: Catalog,
  messages: readonly Pick<Experience, 'vehicle'>[],
): CouponPool[] {
  const slugs = messages.flatMap(({ vehicle }) => slugsNamedBy(catalog, vehicle));
  return [...new Set(slugs.flatMap((slug) => find(catalog, 'couponPools', slug) ?? []))];
}

function messagesInUse(catalog: Catalog): Experience[] {
  return allLive(catalog, 'experiences').filter(
    (each) => each.vehicle.mode === 'send' && isInUse(catalog, each),
  );
}

/** The messages in use that name the pool. */
export function usersOf(catalog: Catalog, { id }: CouponPool): Experience[] {
  return messagesInUse(catalog).filter((message) =>
    poolsNamedBy(catalog, [message]).some((pool) => pool.id === id),
  );
}

function missingSlugOf(
  catalog: Catalog,
  { vehicle }: Pick<Experience, 'vehicle'>,
): string | undefined {
  return slugsNamedBy(catalog, vehicle).find((slug) => !find(catalog, 'couponPools', slug));
}

export function checkPoolsExist(
  catalog: Catalog,
  message: { name?: string; vehicle: Vehicle },
): void {
  const slug = missingSlugOf(catalog, message);
  if (slug === undefined) return;
  const lack = slug ? `the coupon pool "${slug}", which does not exist` : 'no pool for its coupon';
  const who = message.name ? `"${message.name}"` : 'The mail';
  throw badInput('vehicle.detail', `${who} names ${lack}.`);
}

export const checkCoupons: Invariant = ({ catalog }, before) => {
  for (const message of messagesInUse(catalog)) {
    const slug = missingSlugOf(catalog, message);
    const lost = slug === undefined ? undefined : find(before, 'couponPools', slug);
    if (lost) {
      const users = usersOf(before, lost);
      const dependents = users.map(({ id, name }) => ({ kind: NOUNS.experiences, id, name }));
      throw inUse(`The coupon pool "${lost.slug}"`, dependents);
    }
    checkPoolsExist(catalog, message);
  }

  for (const { id, name, vehicle } of allLive(catalog, 'experiences')) {
    if (vehicle.mode !== 'show' || vehicle === before.experiences.get(id)?.vehicle) continue;
    if (slugsNamedBy(catalog, vehicle).length === 0) continue;
    throw badInput(
      'vehicle.detail',
      `"${name}" is shown and not sent, so it cannot use {% coupon %}: any visitor could empty ` +
        'the pool. Put the code in a mail, a notification or a webhook.',
    );
  }
};
