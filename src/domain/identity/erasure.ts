import { type Activity, makesActive } from '../activity/activity.ts';
import { keysAnswered } from '../activity/answers.ts';
import type { Identifier } from '../activity/identifiers.ts';
import { conflict, type Refusal } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { emptyProfile, type Profile, profileIdsOf, type Span } from '../profile/profile.ts';
import { holderOf, type IdentityGraph, ownersOf } from './graph.ts';
import { keepOptOuts, type OptOuts, optOutsOf, optOutsUnder } from './opt-outs.ts';
import {
  idsTakenFrom,
  isInGap,
  isSpared,
  type SharedStream,
  settleSharedStream,
  sharedStreamOf,
} from './shared-stream.ts';
import { partOf, replaceWithParts } from './split.ts';

/** The data of `ProfileErased`. It stays in the log, so it holds keyed hashes and times alone. */
export interface Erasure {
  /** The keys of the person's identifiers and activity streams, which go whole. */
  readonly keys: readonly string[];
  /** Those of `keys` that only undone rows tied to the person. They may be someone else's. */
  readonly unclaimed?: readonly string[];
  /** The streams that other people have a part in. */
  readonly shared?: readonly SharedStream[];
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
  // What was sent under a shared cookie alone is in nobody's profile, and may well be theirs.
  const undone = undoneSpansOf(graph, profile);
  const own = [...profile.spans, ...undone].map(({ key }) => key);
  const touched = new Set([...own, ...(profile.sharedKeys ?? [])]);
  const shared = [...touched].flatMap((key) => sharedStreamOf(graph, profile, key) ?? []);
  const keys = [...touched].filter((key) => !shared.some((stream) => stream.key === key));
  const others = [...new Set(named)].filter((key) => !keys.includes(key));
  const unowned = undone.filter(({ key }) => keys.includes(key));
  const ofUndone = keys.filter((key) => graph.link(key)?.undone && !graph.link(key)?.held);

  const claimed = [...profile.spans.map(({ key }) => key), ...(profile.sharedKeys ?? [])];
  const unclaimed = keys.filter((key) => !claimed.includes(key));

  const spans = keys.flatMap((key) =>
    ownersOf(graph, key).flatMap((owner) => owner.spans.filter((span) => span.key === key)),
  );
  return {
    keys,
    unclaimed: unclaimed.length > 0 ? unclaimed : undefined,
    shared: shared.length > 0 ? shared : undefined,
    profileIds: [
      ...new Set(profileIdsOf({ spans: [...spans, ...unowned] })),
      ...shared.flatMap((stream) => idsTakenFrom(graph, stream)),
    ],
    optOuts: {
      ...optOutsUnder(graph, [...others, ...ofUndone]),
      ...optOutsOf(profile),
    },
  };
}

/** The spans that an undo left to nobody, and whose rows name the person. */
export function undoneSpansOf(graph: IdentityGraph, { spans }: Pick<Profile, 'spans'>): Span[] {
  const undone = spans.flatMap(({ key }) => graph.link(key)?.undone?.spans ?? []);
  return undone.map((span) => ({ ...span, first: '' }));
}

const NOBODYS_ROW = Number.MAX_SAFE_INTEGER;

/** Stands in for someone whom an undo removed, and whose rows are still there to be erased. */
export function undonePerson(graph: IdentityGraph, key: string): Profile | undefined {
  const link = graph.link(key);
  if (!link?.undone) return undefined;
  return { ...emptyProfile(NOBODYS_ROW, key), spans: [{ key, generation: link.rows.length }] };
}

/** Whether it takes the event at this position, if that is before it, of this key's stream. */
export function takesEvent(
  { keys, shared = [] }: Erasure,
  { key, position }: { readonly key: string; readonly position: string },
): boolean {
  return keys.includes(key) || shared.some((each) => each.key === key && isInGap(each, position));
}

export function takesFrom({ keys, shared = [] }: Erasure, profile: Profile, key: string): boolean {
  return keys.includes(key) || shared.some((each) => each.key === key && !isSpared(each, profile));
}

export function keysTouchedBy({ keys, shared = [] }: Erasure): string[] {
  return [...keys, ...shared.map(({ key }) => key)];
}

export function affectedBy(graph: IdentityGraph, erasure: Erasure): Profile[] {
  const losers = keysTouchedBy(erasure).flatMap((key) =>
    ownersOf(graph, key).filter((owner) => takesFrom(erasure, owner, key)),
  );
  return [...new Set(losers)];
}

/** Takes the erased spans from their owners. Answers with what remains of those, to be folded again. */
export function applyErasure(
  graph: IdentityGraph,
  erasure: Erasure,
  logged: { readonly at: Instant; readonly position: string },
): Profile[] {
  const remaining = affectedBy(graph, erasure).flatMap((profile) => {
    const rest = partOf(profile, (key) => !takesFrom(erasure, profile, key));
    return replaceWithParts(graph, profile, [rest]);
  });

  for (const key of erasure.keys) {
    const erasedAt = erasure.unclaimed?.includes(key) ? graph.link(key)?.erasedAt : logged.at;
    graph.setLink(key, { rows: [], erasedAt });
  }
  for (const stream of erasure.shared ?? []) settleSharedStream(graph, stream, logged);
  keepOptOuts(graph, erasure.optOuts);
  return remaining;
}

/** Whether an erasure has taken any of this key's events. */
export function wasErasedFrom(graph: IdentityGraph, key: string): boolean {
  const link = graph.linkInPassing(key);
  return link?.erasedAt !== undefined || link?.hasGaps === true;
}

/** Only something that the person does after their erasure can start a new profile. */
export function wouldUndoErasure(
  graph: IdentityGraph,
  activity: Activity,
  identifiers: readonly Identifier[],
): boolean {
  const isSecondHand =
    activity.importId !== undefined || activity.fromProvider === true || !makesActive(activity);
  return identifiers.some(({ key, kind }, index) => {
    const link = graph.link(key);
    if (link?.erasedAt === undefined) return false;
    // Someone who is still known may have used the erased person's device.
    if (kind === '_uid' && index > 0 && graph.link(identifiers[0]?.key ?? '')?.held) return false;
    const isEarlier = !activity.undated && activity.time <= link.erasedAt;
    return isEarlier || (link.held ? isOldRowFor(graph, key, activity) : isSecondHand);
  });
}

export function staysErased(field?: string): Refusal {
  return conflict(
    'This person was erased. Only something new that they do can bring them back.',
    field,
  );
}

/** Anyone can name an erased person, and that must not let an old list describe them again. */
function isOldRowFor(graph: IdentityGraph, key: string, activity: Activity): boolean {
  if (activity.importId === undefined || !activity.undated) return false;
  const held = holderOf(graph, key)?.identifiers.find((each) => each.key === key);
  return held?.unproven === true && keysAnswered(activity.attributes, false).length === 0;
}
