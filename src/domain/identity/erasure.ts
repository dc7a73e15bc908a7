import { type Activity, makesActive } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import type { Instant } from '../common/time.ts';
import { type Profile, profileIdsOf } from '../profile/profile.ts';
import { type IdentityGraph, ownersOf } from './graph.ts';
import { keepOptOuts, type OptOuts, optOutsOf, optOutsUnder } from './opt-outs.ts';
import { partOf, replaceWithParts } from './split.ts';

/** The data of `ProfileErased`. It stays in the log, so it holds keyed hashes and times alone. */
export interface Erasure {
  /** The keys of the person's identifiers and activity streams. */
  readonly keys: readonly string[];
  /** Every id that the person's deliveries may be filed under. */
  readonly profileIds: readonly string[];
  /** The opt-outs that outlive the person, by key. */
  readonly optOuts: OptOuts;
}

/**
 * `named` is every identifier key in the person's events. An opt-out that they put on someone
 * else's address has to be noted here, since a replay will not see them.
 */
export function decideErasure(
  graph: IdentityGraph,
  profile: Profile,
  named: Iterable<string>,
): Erasure {
  const keys = keysToErase(profile);
  const others = [...new Set(named)].filter((key) => !keys.includes(key));

  return {
    keys,
    profileIds: profileIdsOf(profile),
    optOuts: { ...optOutsUnder(graph, others), ...optOutsOf(profile) },
  };
}

/** Without the person's events, a replay would give a cookie that they shared to the other user. */
export function keysToErase({ spans, sharedKeys = [] }: Profile): string[] {
  return [...new Set([...spans.map(({ key }) => key), ...sharedKeys])];
}

export function affectedBy(graph: IdentityGraph, { keys }: Erasure): Profile[] {
  return [...new Set(keys.flatMap((key) => ownersOf(graph, key)))];
}

/**
 * Takes the erased streams from whoever has a part in them. That is the person, and at times
 * someone who shared their device. Answers with the profiles that remain, to be folded again.
 */
export function applyErasure(graph: IdentityGraph, erasure: Erasure, at: Instant): Profile[] {
  const erased = new Set(erasure.keys);
  const remaining = affectedBy(graph, erasure).flatMap((profile) => {
    const rest = partOf(profile, (key) => !erased.has(key));
    return replaceWithParts(graph, profile, [rest]);
  });

  for (const key of erased) graph.setLink(key, { rows: [], erasedAt: at });
  keepOptOuts(graph, erasure.optOuts);
  return remaining;
}

/** Only something that the person does after their erasure can start a new profile. */
export function wouldUndoErasure(
  graph: IdentityGraph,
  activity: Activity,
  identifiers: readonly Identifier[],
): boolean {
  const isSecondHand =
    activity.importId !== undefined || activity.fromProvider === true || !makesActive(activity);
  return identifiers.some(({ key }) => {
    const link = graph.link(key);
    if (link?.erasedAt === undefined) return false;
    const isEarlier = !activity.undated && activity.time <= link.erasedAt;
    return isEarlier || (isSecondHand && !link.held);
  });
}
