// Whom a send is decided for: a person, or an unproven browser that has named them and asked for
// push messages. Those follow from the browser's own view, so they tell it nothing of the person.
import type { Identifier } from '../../domain/activity/identifiers.ts';
import { type Contact, channelOf } from '../../domain/channel/channel.ts';
import {
  type PushSubscription,
  subscriptionsByCookie,
} from '../../domain/channel/push-subscriptions.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import { departureOf, type Send } from '../../domain/message/send.ts';
import { emptyView } from '../../domain/profile/browser-view.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { LookupDeps } from '../profiles/lookup.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';
import { readClaim } from './record.ts';

export type AddresseeDeps = LookupDeps & Uses<'store'> & Reads<'messages'>;

export interface Addressee extends Contact {
  /** The row of the person, also for one of their browsers. */
  readonly row: number;
  /** The person, or the browser's view. */
  readonly person: Person;
  /** The key of the browser's cookie, if it is a browser. */
  readonly browser?: string;
  /** Oldest first, with `inherited`. Of those that have ended, it lacks the ones with another key. */
  readonly sends: readonly Send[];
  /** What went to these subscriptions while they were another addressee's. */
  readonly inherited: readonly Send[];
  events(): Promise<StoredEvent[]>;
}

/** The keys of the browsers that are addressees of their own, or have a send on its way as one. */
export function browsersApart(app: Uses<'keyOf'> & Reads<'messages'>, profile: Profile): string[] {
  const { table } = app.models.messages;
  const waiting = table
    .bearingOn(profile)
    .flatMap(({ browser, endedAt }) => (endedAt ? [] : (browser ?? [])));
  return [...new Set([...cookiesOf(app, profile).map(({ key }) => key), ...waiting])];
}

function cookiesOf(app: Uses<'keyOf'> & Reads<'messages'>, profile: Profile): Identifier[] {
  return [...subscriptionsByCookie(profile, app.models.messages.browsers).keys()].flatMap(
    (value) => (value === undefined ? [] : { kind: '_uid', value, key: app.keyOf('_uid', value) }),
  );
}

/** For a preview or a test: the person, unless only an unproven browser can get their push messages. */
export async function addresseeFor(
  app: AddresseeDeps,
  profile: Profile,
  vehicle: Vehicle,
): Promise<Addressee> {
  const person = await addresseeOf(app, profile);
  const [cookie] =
    channelOf(vehicle).goesToBrowsers && person.subscriptions.length === 0
      ? cookiesOf(app, profile)
      : [];
  return cookie ? addresseeOf(app, profile, { browser: cookie.key }) : person;
}

export async function addresseeOf(
  app: AddresseeDeps,
  profile: Profile,
  { browser, key: sendKey }: Pick<Send, 'browser' | 'key'> = {},
): Promise<Addressee> {
  const { views } = app.models.profiles;
  const { table, browsers, stops } = app.models.messages;
  const cookie = browser ? cookiesOf(app, profile).find(({ key }) => key === browser) : undefined;
  const subscriptions =
    browser && !cookie ? [] : (subscriptionsByCookie(profile, browsers).get(cookie?.value) ?? []);

  const all = table.bearingOn(profile, sendKey);
  const others = all.filter((send) => send.browser !== browser);
  const inherited = others.length > 0 ? await sentTo(app, subscriptions, others) : [];
  const sends = all.filter((send) => send.browser === browser || inherited.includes(send));

  // A browser whose subscription has ended, or has been proven, has no view to send from.
  const subject = cookie ? await views.viewOf(cookie) : browser ? emptyView(browser) : profile;
  let events: Promise<StoredEvent[]> | undefined;
  const read = () => (cookie ? views.eventsOf(cookie) : readPerson(app.store, subject.spans));
  return {
    row: profile.row,
    profile: subject,
    person: personOf(app, subject),
    browser,
    subscriptions,
    stops,
    sends,
    inherited,
    events() {
      events ??= read();
      return events;
    },
  };
}

async function sentTo(
  app: AddresseeDeps,
  subscriptions: readonly PushSubscription[],
  sends: readonly Send[],
) {
  const reached: Send[] = [];
  for (const send of sends.filter((each) => channelOf(each).goesToBrowsers && departureOf(each))) {
    const endpoints = (await readClaim(app, send))?.address?.split(' ') ?? [];
    if (subscriptions.some(({ endpoint }) => endpoints.includes(endpoint))) reached.push(send);
  }
  return reached;
}
