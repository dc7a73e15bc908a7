import { answersIn } from '../../domain/activity/answers.ts';
import { CONSENT_CHANNELS } from '../../domain/activity/schema.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { closureOf } from '../../domain/channel/channel.ts';
import { hasSaidYesToTexts, numberOf } from '../../domain/channel/sms/numbers.ts';
import { filterInSteps, mapInSteps } from '../../domain/common/steps.ts';
import { type Instant, toIso } from '../../domain/common/time.ts';
import { grantsIn } from '../../domain/consent/grants.ts';
import { consentObstacle, pauseEndOf, topicObstacle } from '../../domain/decision/consent.ts';
import { isEvent } from '../../domain/log/events.ts';
import { isAllowed, isUnprovenOptOut, statedAt } from '../../domain/profile/consent.ts';
import {
  consentOf,
  currentIdentifier,
  type HeldIdentifier,
  isRetired,
  type Profile,
  spanId,
} from '../../domain/profile/profile.ts';
import { type ActivityEvent, statementIn } from '../../domain/profile/record-event.ts';
import { fieldsToJson } from '../../domain/profile/view.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { inSlices } from '../../projections/slices.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { logDownload } from '../access/downloads.ts';
import type { Caller } from '../access/permissions.ts';
import type { Reads, Uses } from '../services.ts';
import type { LookupDeps } from './lookup.ts';
import { audiencesOf, filledPerson, getProfile, type Identity, personOf } from './lookup.ts';
import { entriesOf } from './timeline.ts';

function describeIdentifier(profile: Profile, held: HeldIdentifier) {
  return {
    key: held.kind,
    value: held.value,
    firstSeenAt: held.firstSeen,
    lastSeenAt: held.lastSeen,
    untrusted: held.untrusted === true,
    current: currentIdentifier(profile, held.kind) === held,
    retiredAt: isRetired(profile, held) ? held.retiredAt : undefined,
  };
}

export function identifierDetails(profile: Profile) {
  return profile.identifiers.map((held) => describeIdentifier(profile, held));
}

/** In the order in which they happened. */
export function joinDetails(profile: Profile) {
  const joins = profile.joins.map(
    ({ keys, time, eventType, source, untrusted, merged, byHand }) => ({
      identifiers: keys
        .flatMap((key) => profile.identifiers.filter((held) => held.key === key))
        .map((held) => describeIdentifier(profile, held)),
      at: time,
      eventType,
      source,
      untrusted: untrusted === true,
      merged: merged === true,
      byHand: byHand === true,
    }),
  );
  return joins.sort((a, b) => a.at - b.at);
}

/** The ids of the profiles that were merged into this one. */
export function formerIdsOf(profile: Profile): string[] {
  const ids = profile.spans.filter(({ first }) => first !== undefined).map(spanId);
  return ids.filter((id) => id !== profile.id);
}

function choiceDetails({ profile, facts }: Person, key: string) {
  const record = consentOf(profile);
  return {
    stated: isAllowed(record, key),
    grantedAt: statedAt(record, key, 'granted') ?? statedAt(record, key, 'offered'),
    optedOutAt: statedAt(record, key, 'refused'),
    optOutUnproven: isUnprovenOptOut(facts, record, key),
  };
}

/** The number that a person's texts go to, and what about it keeps them from going. */
export function phoneDetails(app: Reads<'messages'>, { profile, now }: Person) {
  const held = numberOf(profile.facts);
  if (!held) return undefined;
  const { field, number, problem } = held;
  const stops = app.models.messages.stops.asOf(now);
  return {
    field,
    number,
    problem,
    stoppedAt: number === undefined ? undefined : stops.stoppedAt(stops.keyOf(number)),
    agreedForAnother:
      hasSaidYesToTexts(profile.facts) && isAllowed(consentOf(profile), 'sms') === undefined,
  };
}

export function consentDetails(app: Reads<'messages'>, person: Person) {
  const { messages } = app.models;
  const contact = { ...messages.contactOf(person.profile), stops: messages.stops.asOf(person.now) };
  return CONSENT_CHANNELS.map((channel) => ({
    channel,
    ...choiceDetails(person, channel),
    allowed:
      consentObstacle(person, channel, person.plan.catalog.settings) === undefined &&
      !closureOf({ channel }, contact),
    bouncedAt: channel === 'email' ? consentOf(person.profile)['email.bounced'] : undefined,
    pauseEndsAt: channel === 'email' ? pauseEndOf(person) : undefined,
  }));
}

export function topicDetails(person: Person) {
  return allLive(person.plan.catalog, 'topics').map((topic) => ({
    topic,
    ...choiceDetails(person, topic.slug),
    allowed: topicObstacle(person, topic) === undefined,
  }));
}

export async function grantsOf({ store }: Uses<'store'>, profile: Profile) {
  const events = await readPerson(store, profile.spans);
  const answering = (await inSlices(
    filterInSteps(
      events,
      (event) => isEvent(event, 'ActivityRecorded') && answersIn(event.data.attributes).size > 0,
    ),
  )) as (StoredEvent & ActivityEvent)[];
  return grantsIn(
    await inSlices(mapInSteps(answering, (event) => statementIn(event, profile).activity)),
  );
}

/** Writes each `at` and `…At` of a record in ISO form. */
function withIsoTimes(record: object): object {
  const entries = Object.entries(record).map(([key, value]) => {
    const isTime = /^at$|At$/.test(key) && value !== undefined;
    return [key, isTime ? toIso(value as Instant) : value];
  });
  return Object.fromEntries(entries);
}

/** Everything that Baton holds of a person, as one document for them. */
export async function exportProfile(
  app: LookupDeps & Uses<'journal' | 'store'> & Reads<'messages'>,
  caller: Caller,
  identity: Identity,
) {
  app.authorize(caller, 'seePeople');
  const person = await filledPerson(app, personOf(app, getProfile(app, identity)));
  const { profile } = person;

  const phone = phoneDetails(app, person);

  const summary = {
    exportedAt: toIso(person.now),
    id: profile.id,
    formerIds: formerIdsOf(profile),
    identifiers: identifierDetails(profile).map(withIsoTimes),
    joins: joinDetails(profile).map(({ identifiers, ...join }) =>
      withIsoTimes({ ...join, identifiers: identifiers.map(({ key, value }) => ({ key, value })) }),
    ),
    fields: fieldsToJson(person.fields()),
    consent: consentDetails(app, person).map(withIsoTimes),
    phone: phone && withIsoTimes(phone),
    topics: topicDetails(person).map(({ topic, ...choice }) =>
      withIsoTimes({ topic: topic.slug, ...choice }),
    ),
    grants: (await grantsOf(app, profile)).map(withIsoTimes),
    audiences: audiencesOf(person, false).map(({ slug, name }) => ({ slug, name })),
  };
  const timeline = await inSlices(mapInSteps(await entriesOf(app, profile), withIsoTimes));
  await logDownload(app, caller, profile.id, { what: 'person' });
  return { ...summary, timeline };
}
