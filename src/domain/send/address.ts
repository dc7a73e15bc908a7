import type { Channel } from '../experience/vehicle.ts';
import { currentIdentifier, type Profile } from '../profile/profile.ts';
import { browsersOf, type Registrations } from './push-subscriptions.ts';

/** What the person lacks to be reached on a channel, if anything. */
export function missingAddress(
  profile: Profile,
  channel: Channel,
  browsers: Registrations,
): string | undefined {
  if (channel === 'email' && !currentIdentifier(profile, 'email')) {
    return 'The person has no email address.';
  }
  if (channel === 'push' && browsersOf(profile, browsers).length === 0) {
    return 'The person has no push subscription.';
  }
  return undefined;
}

export function isUntrustedMail(profile: Profile, channel: Channel): boolean {
  return channel === 'email' && currentIdentifier(profile, 'email')?.untrusted === true;
}
