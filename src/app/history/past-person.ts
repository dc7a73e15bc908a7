import { markStop } from '../../domain/channel/sms/numbers.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isUnchangedSince, replayAsOf, wasKnownAt } from '../../domain/profile/as-of.ts';
import { computationsIn } from '../../domain/profile/computed/computation.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { identityOf } from '../../domain/profile/replay.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { inSlices } from '../../projections/slices.ts';
import type { Caller } from '../access/permissions.ts';
import { findProfile, type Identity } from '../profiles/lookup.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'keyOf' | 'store'> & Reads<'catalog' | 'profiles'>;

/** A person with the fields and audiences that they had at a time. */
export async function lookUpPersonAsOf(
  app: Deps,
  caller: Caller,
  identity: Identity,
  asOf: Instant,
): Promise<Person | undefined> {
  app.authorize(caller, 'seePeople');
  const catalog = app.read(caller, asOf);
  const current = findProfile(app, identity);
  const profile = current && (await profileAsOf(app, current, asOf, computationsIn(catalog)));
  return (
    profile &&
    new Plan(catalog, app.limits.setValues, app.models.catalog.thresholds).person(profile, asOf)
  );
}

export async function profileAsOf(
  app: Deps,
  live: Profile,
  time: Instant,
  computed = computationsIn(app.catalog),
  readEvents = (profile: Profile) => readPerson(app.store, profile.spans),
): Promise<Profile | undefined> {
  if (!wasKnownAt(live, time)) return undefined;
  const isKept =
    computed === computationsIn(app.catalog) && !app.models.profiles.backfill.lacks(live);
  if (isKept && isUnchangedSince(live, time)) return live;

  const profile = identityOf(live);
  const events = await readEvents(profile);
  const folding = { valuesMax: app.limits.setValues, computations: [...computed.values()] };
  const past = await inSlices(replayAsOf(profile, events, time, { ...folding, keyOf: app.keyOf }));
  markStop(past.facts, app.models.profiles.stops.asOf(time));
  return past;
}
