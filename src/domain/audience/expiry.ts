import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import { find } from '../catalog/lookup.ts';
import { dependentsOf } from '../catalog/references.ts';
import { thoseThat } from '../catalog/subsets.ts';
import type { Dependent } from '../common/refusal.ts';
import { earliestAfter, type Instant } from '../common/time.ts';
import { type Audience, isActive } from './audience.ts';

const withExpiry = thoseThat((each: Audience) => isLive(each) && each.expiresAt !== null);

/** The audiences for which `expireAudience` has something to record. */
export function expiriesDue(catalog: Catalog, now: Instant): Audience[] {
  return withExpiry(catalog.audiences).filter((audience) => isDue(catalog, audience, now));
}

export function nextExpiryAfter(catalog: Catalog, now: Instant): Instant | undefined {
  const times = withExpiry(catalog.audiences).map(({ expiresAt }) => expiresAt);
  return earliestAfter(now, times);
}

/** An audience in use does not expire. That is recorded once, and it expires when it is free. */
export function expireAudience(id: string): Command {
  return ({ catalog, now }) => {
    const audience = find(catalog, 'audiences', id);
    if (!audience || !isDue(catalog, audience, now)) return [];

    const dependents = blockersOf(catalog, audience);
    return dependents.length === 0
      ? [{ type: 'AudienceExpired', subject: audience.id, data: {} }]
      : [{ type: 'AudienceExpiryBlocked', subject: audience.id, data: { dependents } }];
  };
}

function isDue(catalog: Catalog, audience: Audience, now: Instant): boolean {
  if (!isActive(audience) || audience.expiresAt === null || audience.expiresAt > now) return false;
  return audience.expiryBlockedBy === null || blockersOf(catalog, audience).length === 0;
}

function blockersOf(catalog: Catalog, audience: Audience): Dependent[] {
  return dependentsOf(catalog, audience.id).filter(
    ({ kind, id }) => kind !== 'audience' || isActive(catalog.audiences.get(id)),
  );
}
