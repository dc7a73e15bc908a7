import { type Activity, textAt } from '../activity/activity.ts';
import { isVouchedFor } from '../activity/trust.ts';
import type { Instant } from '../common/time.ts';
import { entriesIn, latest, latestIn, type Recorder, table } from '../profile/cells.ts';
import { isAllowed } from '../profile/consent.ts';
import { consentOf, isAnonymous, type LogPlace, type Profile, spanAt } from '../profile/profile.ts';

/** A table of a person's browsers by endpoint. One that is gone holds `null`. */
export const PUSH_SUBSCRIPTIONS = 'pushSubscriptions';

const BROWSERS_MAX = 10;

/** A browser's `PushSubscription.toJSON()`. */
export type PushSubscription = {
  readonly endpoint: string;
  readonly keys: { readonly p256dh: string; readonly auth: string };
  /** It came without proof, so anyone may have attached it to this person. */
  readonly untrusted: boolean;
  readonly cookie?: string;
};

export interface Registrations {
  /** The browser is whoever's that event is, after any merge or split. */
  lastOf(endpoint: string): LogPlace | undefined;
}

export function subscriptionIn(activity: Activity): PushSubscription | undefined {
  const sent = activity.attributes.pushSubscription;
  if (sent === undefined) return undefined;

  const endpoint = textAt(sent, 'endpoint');
  const [p256dh, auth] = [textAt(sent, 'keys', 'p256dh'), textAt(sent, 'keys', 'auth')];
  if (!endpoint || !p256dh || !auth) return undefined;

  const subscription = { endpoint, keys: { p256dh, auth }, untrusted: !isVouchedFor(activity) };
  const cookie = activity.identifiers._uid;
  return subscription.untrusted && cookie ? { ...subscription, cookie } : subscription;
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

/** The browsers that the person was the last to register: the proven first, then the newest. */
export function browsersOf(profile: Profile, registrations: Registrations): PushSubscription[] {
  return registeredBy(profile)
    .filter(({ endpoint }) => {
      const last = registrations.lastOf(endpoint);
      return last && spanAt(profile, last);
    })
    .sort((a, b) => Number(a.untrusted) - Number(b.untrusted))
    .slice(0, BROWSERS_MAX);
}

/** Whether any browser without proof has named the person, and asked for push messages. */
export function hasBrowsersApart(profile: Profile): boolean {
  return (
    profile.facts.has(PUSH_SUBSCRIPTIONS) &&
    !isAnonymous(profile) &&
    registeredBy(profile).some(({ cookie }) => cookie !== undefined)
  );
}

/**
 * Under no cookie, the subscriptions that get the person's own messages. An unproven browser's are
 * under its cookie, unless it is all that there is to the person, or they have opted out.
 */
export function subscriptionsByCookie(
  profile: Profile,
  registrations: Registrations,
): Map<string | undefined, PushSubscription[]> {
  const byCookie = new Map<string | undefined, PushSubscription[]>();
  for (const subscription of browsersOf(profile, registrations)) {
    const isOwn = !subscription.untrusted || isAnonymous(profile);
    const cookie = isOwn ? undefined : subscription.cookie;
    if (!isOwn && (!cookie || isAllowed(consentOf(profile), 'push') === false)) continue;
    byCookie.set(cookie, [...(byCookie.get(cookie) ?? []), subscription]);
  }
  return byCookie;
}

/** It includes the browsers that someone else has registered since. */
export function registeredBy({ facts }: Profile): PushSubscription[] {
  return [...entriesIn(facts.get(PUSH_SUBSCRIPTIONS)).values()]
    .sort((a, b) => b.at - a.at)
    .flatMap((cell) => (latestIn(cell) as PushSubscription | null) ?? []);
}
