// All that sets one channel apart from another. The rest of the send path asks here.

import type { ConsentChannel } from '../activity/schema.ts';
import type { JsonObject } from '../common/json.ts';
import type { Channel } from '../experience/vehicle.ts';
import type { QuietHours } from '../message/quiet-hours.ts';
import { consentIn, hasBounced, joinConsent } from '../profile/consent.ts';
import { currentIdentifier, type Profile } from '../profile/profile.ts';
import type { PushSubscription } from './push-subscriptions.ts';
import { numberOf } from './sms/numbers.ts';
import { STOPPED, type Stops } from './sms/stops.ts';
import { type Finishing, finishText } from './sms/text.ts';

export interface Contact {
  readonly profile: Profile;
  readonly subscriptions: readonly PushSubscription[];
  readonly stops: Stops;
}

export interface Address {
  /** What a send's record keeps of it. */
  readonly text?: string;
  /** The keyed hash of a mailbox or a phone number. */
  readonly key?: string;
  /** Anyone could have given it. */
  readonly isUntrusted?: boolean;
  readonly hasBounced?: boolean;
  /** Why no message of any kind can go to it. */
  readonly closure?: { readonly code: 'NO_CONSENT' | 'UNREACHABLE'; readonly reason: string };
}

export interface ChannelRules {
  /** `key` asks for one mailbox of the person, in place of the current one. */
  addressOf(contact: Contact, key?: string): Address | undefined;
  /** What a person with no address lacks. */
  readonly addressName: string;
  readonly consent?: ConsentChannel;
  /** Marketing needs a yes, whatever the account's settings say. */
  readonly isAlwaysOptIn?: true;
  readonly hasQuietHours?: true;
  /** For an account that has set none. */
  readonly defaultQuietHours?: QuietHours;
  /** Why its marketing cannot leave a server that nobody can reach. */
  readonly withoutPublicUrl?: string;
  /** Adds to rendered content what Baton puts in every message. */
  finish?(content: JsonObject, finishing: Finishing): JsonObject;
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
  withoutPublicUrl:
    'Mail waits until BATON_PUBLIC_URL is set, because nobody could use its unsubscribe link.',
  isMail: true,
};

const sms: ChannelRules = {
  addressOf({ profile, stops }) {
    const held = numberOf(profile.facts);
    if (!held) return undefined;
    if (held.number === undefined)
      return { closure: { code: 'UNREACHABLE', reason: held.problem } };

    const key = stops.keyOf(held.number);
    const closure = stops.stoppedAt(key) === undefined ? undefined : STOPPED;
    return { text: held.number, key, isUntrusted: held.isUntrusted, closure };
  },
  addressName: 'phone number',
  consent: 'sms',
  isAlwaysOptIn: true,
  hasQuietHours: true,
  // Federal rules in the United States allow 8:00 to 21:00, and several states less.
  defaultQuietHours: { from: '20:00', until: '09:00' },
  withoutPublicUrl: 'Texts wait until BATON_PUBLIC_URL is set, because no STOP could reach Baton.',
  finish: finishText,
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
  sms,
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

export function closureOf(on: { readonly channel: Channel }, contact: Contact): Address['closure'] {
  return channelOf(on).addressOf(contact)?.closure;
}
