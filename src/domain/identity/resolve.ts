import { type Activity, nameOf } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import type { Limits } from '../common/limits.ts';
import { combineAll } from '../profile/cells.ts';
import {
  consentStatedIn,
  hardBounceIn,
  joinConsent,
  standingRefusals,
} from '../profile/consent.ts';
import {
  currentIdentifier,
  type HeldIdentifier,
  isAnonymous,
  type Profile,
  rowsOf,
  spanId,
} from '../profile/profile.ts';
import { areDifferentPeople, sameKind, wasSplitFrom } from './conflicts.ts';
import {
  assignSpan,
  holderOf,
  type IdentityGraph,
  oldestSpan,
  openSpan,
  release,
} from './graph.ts';
import { addConsent } from './opt-outs.ts';

/** One event's claim that these identifiers are one person. */
export interface Sighting {
  readonly activity: Activity;
  readonly identifiers: readonly [Identifier, ...Identifier[]];
  readonly position: string;
  readonly limits: Limits;
}

/** Finds, makes or merges the profile that an event belongs to. */
export function resolveIdentity(graph: IdentityGraph, sighting: Sighting): Profile {
  const [anchor, ...others] = sighting.identifiers;
  let profile = holderOf(graph, anchor.key) ?? startProfile(graph, anchor, sighting);
  see(graph, profile, anchor, sighting.activity);

  const span = openSpan(profile, anchor.key);
  if (span) span.first ??= sighting.position;

  for (const other of others) profile = joinIfAllowed(graph, profile, other, sighting);
  if (others.length > 0) dropOldestCookies(graph, profile, sighting);
  noteConsent(graph, profile, sighting);
  return profile;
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
  { time, untrusted }: Activity,
): void {
  const { key } = identifier;
  const link = graph.link(key) ?? { rows: [] };
  const { consent } = link;

  profile.identifiers.push({ ...identifier, firstSeen: time, lastSeen: time, untrusted, consent });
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

  // Most sights only move the times of a kind's one value, which no field shows.
  const hasRival = profile.identifiers.some((each) => each !== next && each.kind === next.kind);
  const isAltered = next.kind !== held.kind || next.untrusted !== held.untrusted;
  if (hasRival || isAltered) graph.identityChanged(profile);
}

function afterSight(held: HeldIdentifier, seen: Identifier, activity: Activity): HeldIdentifier {
  const { time, untrusted } = activity;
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
  };
}

function joinIfAllowed(
  graph: IdentityGraph,
  profile: Profile,
  other: Identifier,
  sighting: Sighting,
): Profile {
  const { activity } = sighting;
  if (graph.link(other.key)?.shared || wasSplitFrom(profile, [other])) return profile;

  const holder = holderOf(graph, other.key);
  if (holder === undefined) {
    if (!mayAttach(profile, other, sighting)) return profile;
    attach(graph, profile, other, activity);
  } else if (holder !== profile) {
    if (areDifferentPeople(profile, holder, other.kind)) {
      if (other.kind === '_uid') markShared(graph, [holder, profile], other.key, sighting.position);
      return profile;
    }
    if (!mayMerge(profile, holder, sighting)) return profile;
  }

  const merges = holder !== undefined && holder !== profile;
  const bothExisted = merges && !isNew(profile);
  const joined = merges ? merge(graph, profile, holder, sighting.limits) : profile;
  see(graph, joined, other, activity);
  noteJoin(joined, other, sighting, bothExisted);
  return joined;
}

/** Made for the event at hand, so that merging it only fills in another's identifiers. */
function isNew(profile: Profile): boolean {
  return profile.facts.size === 0;
}

function countLasting({ identifiers }: Profile): number {
  return identifiers.filter(({ kind }) => kind !== '_uid').length;
}

function mayAttach(profile: Profile, other: Identifier, { activity, limits }: Sighting): boolean {
  if (other.kind === '_uid') return true;
  if (countLasting(profile) >= limits.identifiers) return false;
  return !activity.untrusted || !profile.identifiers.some(({ kind }) => sameKind(kind, other.kind));
}

function mayMerge(profile: Profile, holder: Profile, { activity, limits }: Sighting): boolean {
  if (wasSplitFrom(profile, holder.identifiers) || wasSplitFrom(holder, profile.identifiers)) {
    return false;
  }
  if (countLasting(profile) + countLasting(holder) > limits.identifiers) return false;
  return !activity.untrusted || isNew(profile) || isAnonymous(holder);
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

function merge(graph: IdentityGraph, a: Profile, b: Profile, limits: Limits): Profile {
  const oldest = oldestSpan([...a.spans, ...b.spans]);
  const [survivor, absorbed] = oldest && b.spans.includes(oldest) ? [b, a] : [a, b];

  survivor.identifiers = survivor.identifiers.concat(absorbed.identifiers);
  survivor.spans = survivor.spans.concat(absorbed.spans);
  survivor.joins = survivor.joins.concat(absorbed.joins);
  survivor.apartFrom = survivor.apartFrom.concat(absorbed.apartFrom);
  if (!isNew(absorbed)) survivor.formerRows = [...(survivor.formerRows ?? []), ...rowsOf(absorbed)];
  survivor.sharedKeys =
    survivor.sharedKeys?.concat(absorbed.sharedKeys ?? []) ?? absorbed.sharedKeys;
  combineAll(survivor.facts, absorbed.facts, limits.setValues);

  for (const span of absorbed.spans) assignSpan(graph, span, survivor.row);
  graph.remove(absorbed);
  graph.factsReplaced(survivor);
  return survivor;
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
    untrusted: activity.untrusted,
    merged: merged || undefined,
  });
}

function dropOldestCookies(graph: IdentityGraph, profile: Profile, sighting: Sighting): void {
  const excess = profile.identifiers.length - sighting.limits.identifiers;
  if (excess <= 0) return;

  const cookies = profile.identifiers.filter(({ kind }) => kind === '_uid');
  for (const cookie of cookies.sort((a, b) => a.lastSeen - b.lastSeen).slice(0, excess)) {
    release(graph, profile, cookie.key, sighting.position);
  }
}

/** Consent is written on each of the person's addresses, and a bounce on the one that bounced. */
function noteConsent(graph: IdentityGraph, profile: Profile, sighting: Sighting): void {
  const stated = consentStatedIn(sighting.activity);
  const bounce = hardBounceIn(sighting.activity);
  if (!stated && !bounce) return;

  for (const { kind, key } of profile.identifiers) {
    if (kind !== '_uid') addConsent(graph, key, stated ?? {});
  }

  const named = sighting.identifiers.find(({ kind }) => sameKind(kind, 'email'));
  const address = named ?? currentIdentifier(profile, 'email');
  if (address === undefined) return;
  // The address may be another profile's. It takes a no from anyone, and a yes only from its holder.
  const refusals = stated && standingRefusals(stated);
  addConsent(graph, address.key, joinConsent([refusals, bounce]));
}
