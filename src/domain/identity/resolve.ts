import { type Activity, nameOf } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import { isProven, isUnproven, isVouchedFor, vouchesForPerson } from '../activity/trust.ts';
import type { Limits } from '../common/limits.ts';
import {
  consentStatedIn,
  hardBounceIn,
  joinConsent,
  standingRefusals,
} from '../profile/consent.ts';
import {
  countLasting,
  currentIdentifier,
  type HeldIdentifier,
  isAnonymous,
  isKnownToTrustedSource,
  type Profile,
  spanId,
} from '../profile/profile.ts';
import { believedPart, standingOf } from '../profile/standing.ts';
import { outrankDescribed } from '../profile/unproven-traits.ts';
import { areDifferentPeople, sameKind, wasSplitFrom } from './conflicts.ts';
import { admitDescriber, closeDescribers, mayDescribe } from './describers.ts';
import { holderOf, type IdentityGraph, openSpan, release } from './graph.ts';
import { releaseUnconfirmed } from './let-go.ts';
import { isNew, merge } from './merge.ts';
import { forgetSplits, freeRetiredAddress, newAddressIn, switchAddress } from './new-address.ts';
import { addConsent, addOutsideOptOut } from './opt-outs.ts';
import { shareOptOuts } from './spellings.ts';
import { type Refold, tieBrowser } from './tie-browser.ts';

/** One event's claim that these identifiers are one person. */
export interface Sighting {
  readonly activity: Activity;
  readonly identifiers: readonly [Identifier, ...Identifier[]];
  /** The other spellings of its address, which share that address's opt-outs. */
  readonly spellings: readonly Identifier[];
  readonly position: string;
  readonly limits: Limits;
  readonly refold: Refold;
}

/** Finds, makes or merges the profile that an event belongs to. */
export function resolveIdentity(graph: IdentityGraph, sighting: Sighting): Profile {
  const { activity, identifiers, spellings, position } = sighting;
  const [anchor, ...others] = identifiers;
  freeRetiredAddress(graph, activity, identifiers, position);
  if (vouchesForPerson(activity)) releaseUnconfirmed(graph, identifiers, position);

  let profile = holderOf(graph, anchor.key) ?? startProfile(graph, anchor, sighting);
  const isBystander = isUnproven(activity) && !mayDescribe(profile, activity);
  const isSight = activity.edit ? vouchesForPerson(activity) : !isBystander || isCookie(anchor);
  if (isSight) see(graph, profile, anchor, activity);

  const span = openSpan(profile, anchor.key);
  if (span && span.first === undefined) {
    span.first = position;
    graph.identityChanged(profile);
  }

  const newAddress = newAddressIn(activity, identifiers);
  if (newAddress) forgetSplits(graph, profile, newAddress);
  for (const other of isBystander ? others.filter(isCookie) : others) {
    profile = joinIfAllowed(graph, profile, other, sighting, isBystander);
  }
  if (newAddress) switchAddress(graph, profile, newAddress, activity.time);
  if (others.length > 0) dropOldestCookies(graph, profile, sighting);

  if (isUnproven(activity) && !isBystander) admitDescriber(profile, activity, position);
  outrankDescribers(graph, profile, sighting);
  noteUnprovenAddress(profile, activity);
  noteConsent(graph, profile, sighting);
  if (spellings.length > 0) {
    shareOptOuts(graph, [...identifiers.filter(({ kind }) => kind === 'email'), ...spellings]);
  }
  return profile;
}

function isCookie({ kind }: Identifier): boolean {
  return kind === '_uid';
}

function outrankDescribers(graph: IdentityGraph, profile: Profile, sighting: Sighting): void {
  if (!profile.describers || !isKnownToTrustedSource(profile)) return;
  if (outrankDescribed(profile.facts)) graph.factsReplaced(profile);
  if (vouchesForPerson(sighting.activity)) closeDescribers(profile, sighting.position);
}

function noteUnprovenAddress(profile: Profile, { proven, identifiers }: Activity): void {
  const isPassedOver = proven && identifiers.email && !currentIdentifier(profile, 'email');
  if (isPassedOver) profile.hasUnprovenAddress = true;
}

function startProfile(graph: IdentityGraph, anchor: Identifier, sighting: Sighting): Profile {
  const generation = graph.link(anchor.key)?.rows.length ?? 0;
  const profile = graph.create(spanId({ key: anchor.key, generation }));
  attach(graph, profile, anchor, sighting.activity);
  return profile;
}

function attach(
  graph: IdentityGraph,
  profile: Profile,
  identifier: Identifier,
  activity: Activity,
): void {
  const { key } = identifier;
  const link = graph.link(key) ?? { rows: [] };

  profile.identifiers.push({
    ...identifier,
    firstSeen: activity.time,
    lastSeen: activity.time,
    untrusted: !isVouchedFor(activity) || undefined,
    unproven: isUnproven(activity) || undefined,
    consent: link.consent,
  });
  profile.spans.push({ key, generation: link.rows.length });
  graph.setLink(key, { ...link, rows: [...link.rows, profile.row], held: true });
  graph.identityChanged(profile);
}

/** Notes another sight of an identifier that the profile holds. */
function see(graph: IdentityGraph, profile: Profile, seen: Identifier, activity: Activity): void {
  const held = profile.identifiers.find(({ key }) => key === seen.key);
  if (!held) return;
  const next = afterSight(held, seen, activity);
  profile.identifiers = profile.identifiers.map((each) => (each === held ? next : each));

  const span = held.unproven && !next.unproven && openSpan(profile, held.key);
  if (span) span.isBystander = undefined;

  // Most sights only move the times of a kind's one value, which no field shows.
  const hasRival = profile.identifiers.some((each) => each !== next && each.kind === next.kind);
  const isAltered = next.kind !== held.kind || next.untrusted !== held.untrusted;
  if (hasRival || isAltered) graph.identityChanged(profile);
}

function afterSight(held: HeldIdentifier, seen: Identifier, activity: Activity): HeldIdentifier {
  const { time } = activity;
  const confirms = vouchesForPerson(activity);
  const isEcho = held.unproven && held.kind !== '_uid' && !confirms;
  const untrusted = isEcho || !isVouchedFor(activity) || undefined;
  const revealsAddress = held.kind === 'emailHash' && seen.kind === 'email';
  // Seeing an old address again would make it the current one, which takes trust.
  if (untrusted && !held.untrusted && held.kind !== '_uid') {
    return revealsAddress ? { ...held, ...seen, untrusted } : held;
  }

  const isFirstTrusted = held.untrusted && !untrusted && held.kind !== '_uid';
  return {
    ...held,
    ...(revealsAddress ? seen : undefined),
    firstSeen: Math.min(held.firstSeen, time),
    lastSeen: isFirstTrusted ? time : Math.max(held.lastSeen, time),
    untrusted: held.untrusted && untrusted,
    unproven: confirms ? undefined : held.unproven,
  };
}

function joinIfAllowed(
  graph: IdentityGraph,
  profile: Profile,
  other: Identifier,
  sighting: Sighting,
  isBystander: boolean,
): Profile {
  const { activity, refold } = sighting;
  if (graph.link(other.key)?.shared || wasSplitFrom(profile, [other])) return profile;

  const holder = holderOf(graph, other.key);
  if (holder === undefined) {
    if (!mayAttach(profile, other, sighting)) return profile;
    attach(graph, profile, other, activity);
  } else if (holder !== profile) {
    if (areDifferentPeople(profile, holder, other.kind) || isFalseLead(holder, other, activity)) {
      if (other.kind === '_uid') markShared(graph, [holder, profile], other.key, sighting.position);
      return profile;
    }
    // A token says nothing of the cookie that came with it.
    if (isCookie(other) && isProven(activity) && isConfirmed(holder)) return profile;
    if (!mayMerge(profile, holder, sighting)) return profile;
  }

  if (isCookie(other) && holder !== profile) {
    tieBrowser(graph, { person: profile, holder, cookie: other, activity, isBystander, refold });
  }
  const merges = holder !== undefined && holder !== profile;
  const bothExisted = merges && !isNew(profile);
  const joined = merges ? merge(graph, profile, holder, sighting.limits) : profile;
  see(graph, joined, other, activity);
  noteJoin(joined, other, sighting, bothExisted);
  return joined;
}

function isConfirmed({ identifiers }: Profile): boolean {
  return identifiers.some(({ kind, unproven }) => kind !== '_uid' && !unproven);
}

/** A browser that has named a customer must not become her by signing in as someone else. */
function isFalseLead(holder: Profile, cookie: Identifier, activity: Activity): boolean {
  if (!isCookie(cookie) || !isVouchedFor(activity) || !isConfirmed(holder)) return false;
  return holder.identifiers.some(({ key, unproven }) => key === cookie.key && unproven);
}

function mayAttach(profile: Profile, other: Identifier, { activity, limits }: Sighting): boolean {
  if (other.kind === '_uid') return true;
  if (countLasting(profile) >= limits.identifiers) return false;
  return (
    isVouchedFor(activity) || !profile.identifiers.some(({ kind }) => sameKind(kind, other.kind))
  );
}

function mayMerge(profile: Profile, holder: Profile, { activity, limits }: Sighting): boolean {
  if (wasSplitFrom(profile, holder.identifiers) || wasSplitFrom(holder, profile.identifiers)) {
    return false;
  }
  if (countLasting(profile) + countLasting(holder) > limits.identifiers) return false;
  if (activity.edit) return activity.edit.action !== 'edit';
  if (isVouchedFor(activity) || isAnonymous(holder)) return true;
  return isNew(profile) && (!isUnproven(activity) || mayDescribe(holder, activity));
}

function markShared(
  graph: IdentityGraph,
  users: [holder: Profile, other: Profile],
  key: string,
  position: string,
): void {
  release(graph, users[0], key, position);
  for (const user of users) user.sharedKeys = [...(user.sharedKeys ?? []), key];
  graph.setLink(key, { rows: [], ...graph.link(key), shared: true });
}

function noteJoin(profile: Profile, other: Identifier, sighting: Sighting, merged: boolean): void {
  const { activity, identifiers } = sighting;
  const keys = [identifiers[0].key, other.key] as const;
  if (profile.joins.some((join) => keys.every((key) => join.keys.includes(key)))) return;

  profile.joins.push({
    keys,
    time: activity.time,
    eventType: nameOf(activity),
    source: activity.source,
    untrusted: !isVouchedFor(activity) || undefined,
    merged: merged || undefined,
    byHand: activity.edit && true,
  });
}

function dropOldestCookies(graph: IdentityGraph, profile: Profile, sighting: Sighting): void {
  const excess = profile.identifiers.length - sighting.limits.identifiers;
  if (excess <= 0) return;

  // Strangers' cookies go first, or enough of them would push out the person's own.
  const cookies = profile.identifiers
    .filter(isCookie)
    .sort((a, b) => Number(!a.unproven) - Number(!b.unproven) || a.lastSeen - b.lastSeen);
  for (const cookie of cookies.slice(0, excess)) {
    release(graph, profile, cookie.key, sighting.position);
  }
}

/** Consent is written on each of the person's addresses, and a bounce on the one that bounced. */
function noteConsent(graph: IdentityGraph, profile: Profile, sighting: Sighting): void {
  const { activity, identifiers, position } = sighting;
  const standing = standingOf(profile, activity, { key: identifiers[0].key, position });
  const stated = consentStatedIn(believedPart(activity, standing));
  const bounce = hardBounceIn(activity);
  if (!stated && !bounce) return;

  for (const { kind, key } of profile.identifiers) {
    if (kind !== '_uid') addConsent(graph, key, stated ?? {});
  }

  const named = identifiers.find(({ kind }) => sameKind(kind, 'email'));
  const address = named ?? currentIdentifier(profile, 'email');
  if (address === undefined) return;
  // The address may be another profile's. It takes a no from anyone, and a yes only from its holder.
  const refusals = stated && standingRefusals(stated);
  const add = holderOf(graph, address.key) === profile ? addConsent : addOutsideOptOut;
  add(graph, address.key, joinConsent([refusals, bounce]));
}
