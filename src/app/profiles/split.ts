import { badInput } from '../../domain/common/refusal.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { decideSplit } from '../../domain/identity/split.ts';
import { SPLITS_STREAM } from '../../domain/log/streams.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import type { Uses } from '../services.ts';
import type { LookupDeps } from './lookup.ts';
import { getProfile, type Identity, identifierKey, personOf } from './lookup.ts';

/** Takes an identifier out of its profile. Answers with the profiles that result. */
export async function splitProfile(
  app: LookupDeps & Uses<'journal'>,
  caller: Caller,
  identity: Identity,
): Promise<Person[]> {
  app.authorize(caller, 'edit');
  const key = identifierKey(app, identity);
  const profile = getProfile(app, identity);
  if (key === undefined) {
    throw badInput('identity.key', 'Name the identifier to split off, not the profile id.');
  }

  const keys = profile.identifiers.map((held) => held.key);
  const data = decideSplit(profile, key);
  const fact = { type: 'ProfileSplit', subject: profile.id, data } as const;
  await app.journal.append(SPLITS_STREAM, 'any', [fact], caller.name);

  const parts = keys.flatMap((each) => holderOf(app.models.profiles.people, each) ?? []);
  return [...new Set(parts)].map((part) => personOf(app, part));
}
