// The suppression list is a view of consent, and keeps nothing of its own.
import type { Instant } from '../common/time.ts';
import { holderOf, type IdentityGraph } from '../identity/graph.ts';
import type { Cells } from '../profile/cells.ts';
import {
  type ConsentRecord,
  hasBounced,
  isAllowed,
  joinConsent,
  withoutBounces,
} from '../profile/consent.ts';
import { consentOf, type HeldIdentifier, type Profile } from '../profile/profile.ts';
import { lastGiven, type Reason } from './reasons.ts';

/** An address has at most two: an opt-out and a bounce. */
export interface Suppression {
  readonly reason: Reason;
  readonly at: Instant;
}

export interface SuppressedAddress extends Suppression {
  readonly address: string;
}

export function suppressionsIn(record: ConsentRecord, facts: Cells = new Map()): Suppression[] {
  return [optOutIn(record, facts) ?? [], bounceIn(record, facts) ?? []].flat();
}

function optOutIn(record: ConsentRecord, facts: Cells): Suppression | undefined {
  const at = record['email.refused'];
  if (at === undefined || isAllowed(withoutBounces(record), 'email') !== false) return undefined;

  // A complaint weighs more than an unsubscribe that follows it.
  const withdrawnAt = Math.max(record['email.granted'] ?? 0, record['email.lifted'] ?? 0);
  const complainedAt = lastGiven(facts, 'COMPLAINT') ?? 0;
  if (complainedAt === at || complainedAt > withdrawnAt) return { reason: 'COMPLAINT', at };

  const reason = (['MANUAL', 'IMPORTED'] as const).find((each) => lastGiven(facts, each) === at);
  return { reason: reason ?? 'UNSUBSCRIBED', at };
}

function bounceIn(record: ConsentRecord, facts: Cells): Suppression | undefined {
  const at = record['email.bounced'];
  if (at === undefined || !hasBounced(record)) return undefined;
  return { reason: lastGiven(facts, 'SOFT_BOUNCES') === at ? 'SOFT_BOUNCES' : 'HARD_BOUNCE', at };
}

function suppressionsOfHeld(profile: Profile, { consent }: HeldIdentifier): Suppression[] {
  return suppressionsIn(joinConsent([withoutBounces(consentOf(profile)), consent]), profile.facts);
}

/** Of each address that the person has, or has had. */
export function suppressedAddressesOf(profile: Profile): SuppressedAddress[] {
  return profile.identifiers
    .filter(({ kind }) => kind === 'email')
    .flatMap((held) =>
      suppressionsOfHeld(profile, held).map((each) => ({ address: held.value, ...each })),
    );
}

/** Whether or not anyone holds the address with this key. */
export function suppressionsUnder(graph: IdentityGraph, key: string): Suppression[] {
  const holder = holderOf(graph, key);
  const held = holder?.identifiers.find((each) => each.key === key);
  return holder && held
    ? suppressionsOfHeld(holder, held)
    : suppressionsIn(graph.link(key)?.consent ?? {});
}
