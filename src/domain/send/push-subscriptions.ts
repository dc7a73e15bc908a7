import { type Activity, textAt } from '../activity/activity.ts';
import type { Instant } from '../common/time.ts';
import { entriesIn, latest, latestIn, type Recorder, table } from '../profile/cells.ts';
import type { Profile, Span } from '../profile/profile.ts';

/** A table of a person's browsers by endpoint. One that is gone holds `null`. */
export const PUSH_SUBSCRIPTIONS = 'pushSubscriptions';

const BROWSERS_MAX = 10;

/** A browser's `PushSubscription.toJSON()`. */
export type PushSubscription = {
  readonly endpoint: string;
  readonly keys: { readonly p256dh: string; readonly auth: string };
  /** It came with a public key, so anyone may have attached it to this person. */
  readonly untrusted: boolean;
};

/** Where in the log a browser was registered. It is whoever's that event is, after any merge or split. */
export interface Registration {
  readonly key: string;
  readonly position: string;
}

export interface Registrations {
  lastOf(endpoint: string): Registration | undefined;
}

export function subscriptionIn(activity: Activity): PushSubscription | undefined {
  const sent = activity.attributes.pushSubscription;
  if (sent === undefined) return undefined;

  const endpoint = textAt(sent, 'endpoint');
  const [p256dh, auth] = [textAt(sent, 'keys', 'p256dh'), textAt(sent, 'keys', 'auth')];
  if (!endpoint || !p256dh || !auth) return undefined;
  return { endpoint, keys: { p256dh, auth }, untrusted: activity.untrusted ?? false };
}

export function recordPushSubscription(activity: Activity, record: Recorder): void {
  const subscription = subscriptionIn(activity);
  if (!subscription) return;

  const stamp = { at: activity.time, order: '' };
  record(PUSH_SUBSCRIPTIONS, table(subscription.endpoint, latest(subscription, stamp)));
}

export function recordEndedSubscription(endpoint: string, at: Instant, record: Recorder): void {
  // Its order puts it above a subscription of the same instant.
  record(PUSH_SUBSCRIPTIONS, table(endpoint, latest(null, { at, order: 'ended' })));
}

/** The browsers that the person was the last to register, newest first. */
export function browsersOf(profile: Profile, registrations: Registrations): PushSubscription[] {
  return registeredBy(profile)
    .filter(({ endpoint }) => {
      const last = registrations.lastOf(endpoint);
      return last && spanOf(profile, last);
    })
    .slice(0, BROWSERS_MAX);
}

/** It includes the browsers that someone else has registered since. */
export function registeredBy({ facts }: Profile): PushSubscription[] {
  return [...entriesIn(facts.get(PUSH_SUBSCRIPTIONS)).values()]
    .sort((a, b) => b.at - a.at)
    .flatMap((cell) => (latestIn(cell) as PushSubscription | null) ?? []);
}

export function spanOf({ spans }: Profile, { key, position }: Registration): Span | undefined {
  return spans.find(
    ({ key: own, first, until }) =>
      own === key && first !== undefined && first <= position && !(until && position >= until),
  );
}
