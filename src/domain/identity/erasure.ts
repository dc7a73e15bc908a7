import { type Activity, makesActive } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import type { Instant } from '../common/time.ts';
import { type ConsentRecord, joinConsent, standingRefusals } from '../profile/consent.ts';
import { consentOf, type Profile, spanId } from '../profile/profile.ts';
import { type IdentityGraph, ownersOf } from './graph.ts';
import { partOf, replaceWithParts } from './split.ts';

/** The data of `ProfileErased`. It stays in the log, so it holds keyed hashes and times alone. */
export interface Erasure {
  /** The keys of the person's identifiers and activity streams. */
  readonly keys: readonly string[];
  /** Every id that the person's deliveries may be filed under. */
  readonly profileIds: readonly string[];
  /** The opt-outs that outlive the person, by key. */
  readonly optOuts: Readonly<Record<string, ConsentRecord>>;
}

export function decideErasure(profile: Profile): Erasure {
  const { 'email.bounced': _, ...said } = consentOf(profile);
  const optOuts = profile.identifiers
    .map(({ key, consent }) => [key, standingRefusals(joinConsent([said, consent]))] as const)
    .filter(([, refusals]) => Object.keys(refusals).length > 0);

  return {
    // Without the person's events, a replay would give a cookie that they shared to the other user.
    keys: [...new Set([...profile.spans.map(({ key }) => key), ...(profile.sharedKeys ?? [])])],
    profileIds: profile.spans.filter(({ first }) => first !== undefined).map(spanId),
    optOuts: Object.fromEntries(optOuts),
  };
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

  for (const key of erased) {
    graph.setLink(key, { rows: [], erasedAt: at, consent: erasure.optOuts[key] });
  }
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
