import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

/** Each is read off the account as it stands, so nothing is stored. */
export async function firstSteps(app: Basics & Reads<'membership'>, caller: Caller) {
  const catalog = app.read(caller);
  return {
    hasPeople: (await app.models.membership.members(EVERYONE_ID)).size > 0,
    hasAudience: allLive(catalog, 'audiences').some(({ kind }) => kind === 'CUSTOM'),
    hasConnection: allLive(catalog, 'connections').length > 0,
    hasLaunched:
      [...catalog.experiences.values()].some(({ firstPublishedAt }) => firstPublishedAt !== null) ||
      [...catalog.journeys.values()].some(({ published }) => published !== null) ||
      [...catalog.broadcasts.values()].some(({ state }) => state !== 'DRAFT'),
  };
}
