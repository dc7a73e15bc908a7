import { type Activity, textAt } from '../activity/activity.ts';
import type { Instant } from '../common/time.ts';
import { type Cells, entriesIn, latest, latestIn, type Recorder, table } from '../profile/cells.ts';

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

export function recordPushSubscription(activity: Activity, record: Recorder): void {
  const sent = activity.attributes.pushSubscription;
  if (sent === undefined) return;

  const endpoint = textAt(sent, 'endpoint');
  const [p256dh, auth] = [textAt(sent, 'keys', 'p256dh'), textAt(sent, 'keys', 'auth')];
  if (!endpoint || !p256dh || !auth) return;

  const subscription = { endpoint, keys: { p256dh, auth }, untrusted: activity.untrusted ?? false };
  const stamp = { at: activity.time, order: '' };
  record(PUSH_SUBSCRIPTIONS, table(endpoint, latest(subscription, stamp)));
}

export function recordEndedSubscription(endpoint: string, at: Instant, record: Recorder): void {
  // Its order puts it above a subscription of the same instant.
  record(PUSH_SUBSCRIPTIONS, table(endpoint, latest(null, { at, order: 'ended' })));
}

/** The newest first. */
export function pushSubscriptionsIn(facts: Cells): PushSubscription[] {
  return [...entriesIn(facts.get(PUSH_SUBSCRIPTIONS)).values()]
    .sort((a, b) => b.at - a.at)
    .flatMap((cell) => (latestIn(cell) as PushSubscription | null) ?? [])
    .slice(0, BROWSERS_MAX);
}
