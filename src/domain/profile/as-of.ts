// A profile from those of its events that had happened by a time, whenever they arrived.
// Which events are this person's is as it is known today.
import { identifiersOf, type KeyOf } from '../activity/identifiers.ts';
import type { Instant } from '../common/time.ts';
import { isEvent } from '../log/events.ts';
import { numberIn } from './cells.ts';
import type { Profile } from './profile.ts';
import type { Folding, PersonEvent } from './record-event.ts';
import { replayFacts } from './replay.ts';

export function wasKnownAt({ facts }: Profile, time: Instant): boolean {
  return (numberIn(facts.get('firstSeen')) ?? time) <= time;
}

export function isUnchangedSince({ facts, identifiers }: Profile, time: Instant): boolean {
  const times = [
    ...[...facts.values()].map(({ at }) => at),
    ...identifiers.flatMap(({ consent }) => Object.values(consent ?? {})),
  ];
  return times.every((at) => at <= time);
}

export function* replayAsOf(
  profile: Profile,
  all: readonly PersonEvent[],
  time: Instant,
  folding: Folding & { readonly keyOf: KeyOf },
): Generator<void, Profile> {
  const events = all.filter((event) => timeOf(event) <= time);
  const known = profile.identifiers.filter(({ firstSeen }) => firstSeen <= time);
  // When each was last seen decides which is current, so it matters only among several.
  const lastSeen = yield* lastSights(known.length > 1 ? events : [], folding.keyOf);

  return {
    ...profile,
    identifiers: known.map((held) => ({
      ...held,
      lastSeen: held.lastSeen <= time ? held.lastSeen : (lastSeen.get(held.key) ?? held.firstSeen),
      retiredAt: (held.retiredAt ?? time) <= time ? held.retiredAt : undefined,
      consent: Object.fromEntries(
        Object.entries(held.consent ?? {}).filter(([, at]) => at <= time),
      ),
    })),
    joins: profile.joins.filter((join) => join.time <= time),
    facts: yield* replayFacts(profile, events, folding),
  };
}

function timeOf(event: PersonEvent): Instant {
  return isEvent(event, 'ActivityRecorded') ? event.data.time : event.metadata.at;
}

function* lastSights(events: readonly PersonEvent[], keyOf: KeyOf) {
  const times = new Map<string, Instant>();
  for (const event of events) {
    if (!isEvent(event, 'ActivityRecorded')) continue;
    for (const { key } of identifiersOf(event.data, keyOf)) {
      times.set(key, Math.max(event.data.time, times.get(key) ?? event.data.time));
    }
    yield;
  }
  return times;
}
