import type { Activity } from '../activity/activity.ts';
import { recordPushSubscription } from '../send/push-subscriptions.ts';
import { recordCart } from './cart.ts';
import { latest, type Recorder, stampOf } from './cells.ts';
import { recordConsent } from './consent.ts';
import { recordEngagement } from './engagement.ts';
import { isReservedName, traitCell } from './fields.ts';
import { fillerRank } from './profile.ts';
import { recordPurchases } from './purchases.ts';
import { recordInterest } from './scores.ts';
import { type Trait, traitsOf } from './traits.ts';

const CONTACT_TRAITS = ['phone', 'cell'];

export function traitsSetBy(activity: Activity): ReadonlyMap<string, Trait> {
  return traitsOf(activity, isReservedName);
}

/** Everything that one event says about a person. It reads neither the clock nor the profile. */
export function recordActivity(
  activity: Activity,
  traits: ReadonlyMap<string, Trait>,
  position: string,
  record: Recorder,
): void {
  const stamp = stampOf(activity, position);

  for (const [name, trait] of traits) {
    const mayOnlyFill = activity.untrusted && CONTACT_TRAITS.includes(name);
    if (!mayOnlyFill) record(traitCell(name), latest(trait, stamp));
    else if (trait !== null)
      record(traitCell(name), latest(trait, { at: fillerRank(stamp.at), order: '' }));
  }

  recordEngagement(activity, record);
  recordPurchases(activity, stamp, record);
  recordCart(activity, stamp, record);
  recordInterest(activity, record);
  recordConsent(activity, record);
  recordPushSubscription(activity, record);
}
