import { identifiersOf } from '../../domain/activity/identifiers.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { numberIn } from '../../domain/profile/cells.ts';
import { computationsIn } from '../../domain/profile/computed/computation.ts';
import type { HeldIdentifier, Profile } from '../../domain/profile/profile.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';
import { foldEvents, readPerson } from '../../projections/profiles/person-events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import { findProfile, type Identity } from '../profiles/lookup.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'keyOf' | 'store'> & Reads<'profiles'>;

/** A person with the fields and audiences that they had at a time. */
export async function lookUpPersonAsOf(
  app: Deps,
  caller: Caller,
  identity: Identity,
  asOf: Instant,
): Promise<Person | undefined> {
  const catalog = app.read(caller, asOf);
  const current = findProfile(app, identity);
  const profile = current && (await profileAsOf(app, current, asOf, catalog));
  return profile && new Plan(catalog, app.limits.setValues).person(profile, asOf);
}

/**
 * A profile from those of its events that had happened by a time, whenever they arrived.
 * Which events are this person's is as it is known today.
 */
export async function profileAsOf(
  app: Deps,
  profile: Profile,
  time: Instant,
  catalog = app.catalog,
): Promise<Profile | undefined> {
  if ((numberIn(profile.facts.get('firstSeen')) ?? time) > time) return undefined;
  const computed = computationsIn(catalog);
  if (computed === computationsIn(app.catalog) && isUnchangedSince(profile, time)) return profile;

  // The live profile goes on changing while its events are read.
  const copy = { ...profile, identifiers: [...profile.identifiers] };
  const all = await readPerson(app.store, profile.spans);
  const events = all.filter((event) => timeOf(event) <= time);

  return {
    ...copy,
    identifiers: identifiersAsOf(app, copy.identifiers, events, time),
    joins: copy.joins.filter((join) => join.time <= time),
    facts: foldEvents(copy, events, app.limits.setValues, computed.values()),
  };
}

function timeOf(event: StoredEvent): Instant {
  return isEvent(event, 'ActivityRecorded') ? event.data.time : event.metadata.at;
}

function isUnchangedSince({ facts, identifiers }: Profile, time: Instant): boolean {
  const times = [
    ...[...facts.values()].map(({ at }) => at),
    ...identifiers.flatMap(({ consent }) => Object.values(consent ?? {})),
  ];
  return times.every((at) => at <= time);
}

function identifiersAsOf(
  app: Deps,
  identifiers: readonly HeldIdentifier[],
  events: readonly StoredEvent[],
  time: Instant,
): HeldIdentifier[] {
  const known = identifiers.filter(({ firstSeen }) => firstSeen <= time);

  // When each was last seen decides which is current, so it matters only among several.
  const lastSeen = new Map<string, Instant>();
  for (const event of known.length > 1 ? events : []) {
    if (!isEvent(event, 'ActivityRecorded')) continue;
    for (const { key } of identifiersOf(event.data, app.keyOf)) {
      lastSeen.set(key, Math.max(event.data.time, lastSeen.get(key) ?? event.data.time));
    }
  }

  return known.map((held) => ({
    ...held,
    lastSeen: held.lastSeen <= time ? held.lastSeen : (lastSeen.get(held.key) ?? held.firstSeen),
    retiredAt: (held.retiredAt ?? time) <= time ? held.retiredAt : undefined,
    consent: Object.fromEntries(Object.entries(held.consent ?? {}).filter(([, at]) => at <= time)),
  }));
}
