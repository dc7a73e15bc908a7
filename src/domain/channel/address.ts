import type { Channel } from '../experience/vehicle.ts';
import type { Send } from '../message/send.ts';
import { currentIdentifier, isAnonymous, type Profile } from '../profile/profile.ts';
import type { PushSubscription } from './push-subscriptions.ts';

/** What the person lacks to be reached on a channel, if anything. */
export function missingAddress(
  profile: Profile,
  channel: Channel,
  subscriptions: readonly PushSubscription[],
): string | undefined {
  if (channel === 'email' && !currentIdentifier(profile, 'email')) {
    return 'The person has no email address.';
  }
  if (channel === 'push' && subscriptions.length === 0) {
    return 'The person has no push subscription.';
  }
  return undefined;
}

/** Anyone could have given its address, or set it off, so it counts against the hourly ceiling. */
export function isRationed(
  { channel, attempts, trigger, browser }: Send,
  profile: Profile,
): boolean {
  const isToUntrustedAddress =
    channel === 'email' && currentIdentifier(profile, 'email')?.untrusted;
  const isSetOffByAnyone = trigger.unproven && !browser && !isAnonymous(profile);
  return attempts === 0 && Boolean(isToUntrustedAddress || isSetOffByAnyone);
}
