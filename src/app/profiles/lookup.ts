import { normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import { IDENTIFIER_KINDS } from '../../domain/activity/schema.ts';
import { type Audience, isGenerated } from '../../domain/audience/audience.ts';
import { oneOf } from '../../domain/catalog/input.ts';
import { Refusal, within } from '../../domain/common/refusal.ts';
import { holderOf, profileById } from '../../domain/identity/graph.ts';
import { spellingInUse } from '../../domain/identity/spellings.ts';
import { emptyProfile, type Profile } from '../../domain/profile/profile.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';

export type LookupDeps = Basics & Uses<'keyOf'> & Reads<'membership' | 'profiles'>;

const IDENTITY_KEYS = [...IDENTIFIER_KINDS, 'id'] as const;

/** `key` is one of the eight identifiers, or `id`. */
export interface Identity {
  readonly key: string;
  readonly value: string;
}

/** The key of an identifier. There is none for a profile id or a placeholder. */
export function identifierKey(
  app: Uses<'keyOf'> & Reads<'profiles'>,
  identity: Identity,
): string | undefined {
  const kind = within('identity', () => oneOf('key', identity.key, IDENTITY_KEYS));
  if (kind === 'id') return undefined;
  const value = normalizeIdentifier(kind, identity.value);
  if (value === undefined) return undefined;
  const { people } = app.models.profiles;
  return app.keyOf(kind, kind === 'email' ? spellingInUse(people, app.keyOf, value) : value);
}

/** For looking one person up more than once. It hashes the identifier once. */
export function finderOf(
  app: Uses<'keyOf'> & Reads<'profiles'>,
  identity: Identity,
): () => Profile | undefined {
  const { people } = app.models.profiles;
  if (identity.key === 'id') return () => profileById(people, identity.value);
  const key = identifierKey(app, identity);
  return () => (key === undefined ? undefined : holderOf(people, key));
}

export function findProfile(
  app: Uses<'keyOf'> & Reads<'profiles'>,
  identity: Identity,
): Profile | undefined {
  return finderOf(app, identity)();
}

export function getProfile(app: Uses<'keyOf'> & Reads<'profiles'>, identity: Identity): Profile {
  const profile = findProfile(app, identity);
  if (profile) return profile;
  throw new Refusal(`There is no profile with this ${identity.key}.`, {
    code: 'NOT_FOUND',
    field: 'identity',
  });
}

/** The profile as it is at this moment. */
export function personOf(app: Basics & Reads<'membership'>, profile: Profile): Person {
  return app.models.membership.plan.person(profile, app.clock.now());
}

export function lookUpPerson(
  app: LookupDeps,
  caller: Caller,
  identity: Identity,
): Person | undefined {
  app.authorize(caller, 'seePeople');
  const profile = findProfile(app, identity);
  return profile && personOf(app, profile);
}

/** With the whole history of every rule and computed field, which a new one may still lack. */
export async function filledPerson(app: LookupDeps, person: Person): Promise<Person> {
  const { backfill } = app.models.profiles;
  const find = finderOf(app, { key: 'id', value: person.profile.id });
  // A person of the past has a plan of their own, and was folded afresh.
  const isLive = person.plan === app.models.membership.plan;
  if (!isLive || !backfill.lacks(person.profile)) return person;

  await backfill.catchUpWith(find);
  return personOf(app, find() ?? person.profile);
}

export function audiencesOf(person: Person, includeGenerated: boolean): Audience[] {
  return [...person.plan.catalog.audiences.values()].filter(
    (audience) => (includeGenerated || !isGenerated(audience)) && person.isMember(audience.id),
  );
}

/** The person whom a preview is for. Without an identity it is nobody, whom any reader may see. */
export function profileToPreview(
  app: Basics & Uses<'keyOf'> & Reads<'profiles'>,
  caller: Caller,
  identity: Identity | null | undefined,
): Profile {
  if (!identity) return emptyProfile(-1, 'test');
  app.authorize(caller, 'seePeople');
  return getProfile(app, identity);
}
