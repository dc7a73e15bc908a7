// All that sets one channel apart from another. The rest of the send path asks here.
import type { ConsentChannel } from '../activity/schema.ts';
import type { Channel } from '../experience/vehicle.ts';
import { consentIn, hasBounced, joinConsent } from '../profile/consent.ts';
import { currentIdentifier, type Profile } from '../profile/profile.ts';
import type { PushSubscription } from './push-subscriptions.ts';

export interface Contact {
  readonly profile: Profile;
  readonly subscriptions: readonly PushSubscription[];
}

export interface Address {
  /** What a send's record keeps of it. */
  readonly text?: string;
  /** The keyed hash of a mailbox. */
  readonly key?: string;
  /** Anyone could have given it. */
  readonly isUntrusted?: boolean;
  readonly hasBounced?: boolean;
}

export interface ChannelRules {
  /** `key` asks for one mailbox of the person, in place of the current one. */
  addressOf(contact: Contact, key?: string): Address | undefined;
  /** What a person with no address lacks. */
  readonly addressName: string;
  readonly consent?: ConsentChannel;
  readonly hasQuietHours?: true;
  /** It goes to a mailbox, which can bounce, and marketing carries an unsubscribe link. */
  readonly isMail?: true;
  /** Each of the person's browsers gets a message, at an endpoint that its visitor chose. */
  readonly goesToBrowsers?: true;
}

const email: ChannelRules = {
  addressOf({ profile }, key) {
    const held = key
      ? profile.identifiers.find((each) => each.key === key)
      : currentIdentifier(profile, 'email');
    if (!held) return undefined;

    const consent = joinConsent([consentIn(profile.facts), held.consent]);
    return {
      text: held.value,
      key: held.key,
      isUntrusted: held.untrusted,
      hasBounced: hasBounced(consent),
    };
  },
  addressName: 'email address',
  consent: 'email',
  hasQuietHours: true,
  isMail: true,
};

const push: ChannelRules = {
  addressOf: ({ subscriptions }) =>
    subscriptions.length > 0
      ? { text: subscriptions.map(({ endpoint }) => endpoint).join(' ') }
      : undefined,
  addressName: 'push subscription',
  consent: 'push',
  hasQuietHours: true,
  goesToBrowsers: true,
};

const needsNoAddress: ChannelRules = { addressOf: () => ({}), addressName: 'address' };

const RULES: Readonly<Record<Channel, ChannelRules>> = {
  email,
  push,
  webhook: needsNoAddress,
  web: { ...needsNoAddress, consent: 'web' },
  ads: { ...needsNoAddress, consent: 'ads' },
};

/** For a vehicle, a send, or anything else that is on one channel. */
export function channelOf({ channel }: { readonly channel: Channel }): ChannelRules {
  return RULES[channel];
}

/** What the person lacks to be reached, if anything. */
export function missingAddress(
  on: { readonly channel: Channel; readonly toKey?: string },
  contact: Contact,
): string | undefined {
  const { addressOf, addressName } = channelOf(on);
  return addressOf(contact, on.toKey) ? undefined : `The person has no ${addressName}.`;
}
