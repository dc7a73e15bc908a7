// Who vouches for an event. Anyone can send a public one, so naming a person in it proves nothing.

import { CURRENCIES } from '../common/currency.ts';
import { isJsonObject } from '../common/json.ts';
import { type Activity, currencyOf } from './activity.ts';
import { keysAnswered } from './answers.ts';
import { IDENTIFIER_KINDS, type IdentifierKind } from './schema.ts';

/** A public event that came with no proof of anything that it names. */
export function isUnproven({ proven }: Activity): boolean {
  return proven?.length === 0;
}

export function isProven({ proven }: Activity): boolean {
  return proven !== undefined && proven.length > 0;
}

/** By a secret key, or by an identity token. */
export function isVouchedFor(activity: Activity): boolean {
  return !activity.untrusted || isProven(activity);
}

/** The currency that the event may give to an account that has none. */
export function trustedCurrencyOf(activity: Activity): string | undefined {
  const currency = currencyOf(activity);
  return currency && !activity.untrusted && CURRENCIES.includes(currency) ? currency : undefined;
}

/** Every kind but the cookie. */
export function lastingKindsOf({ identifiers }: Activity): IdentifierKind[] {
  return IDENTIFIER_KINDS.filter((kind) => kind !== '_uid' && identifiers[kind] !== undefined);
}

/**
 * Opens, clicks and providers' callbacks only repeat an address that Baton was given, and so does
 * an edit that leaves the address alone.
 */
export function vouchesForPerson(activity: Activity): boolean {
  if (activity.edit) return activity.edit.address !== undefined;
  if (!isVouchedFor(activity) || activity.fromProvider) return false;
  const isEcho = !activity.untrusted && (activity.type === 'open' || activity.type === 'click');
  return lastingKindsOf(activity).length > (isEcho ? 1 : 0);
}

/** A request with no cookie is a browser of its own. */
export function browserOf({ identifiers, requestId }: Activity): string {
  return identifiers._uid ?? requestId ?? '';
}

/** It says who the person is, as a sign-up form does, and not only what they did or refused. */
export function describesPerson(activity: Activity): boolean {
  const { profile, subscription } = activity.attributes;
  return (
    subscription !== undefined ||
    (isJsonObject(profile) && Object.keys(profile).some((key) => key !== 'consent')) ||
    keysAnswered(activity.attributes, true).length > 0 ||
    lastingKindsOf(activity).length > 1
  );
}
