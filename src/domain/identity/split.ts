import { IDENTIFIER_KINDS } from '../activity/schema.ts';
import { badInput } from '../common/refusal.ts';
import { type Join, type Profile, rowsOf, spanId } from '../profile/profile.ts';
import { assignSpan, holderOf, type IdentityGraph, oldestSpan, unlink } from './graph.ts';
import { keepOptOuts, type OptOuts, optOutsOf } from './opt-outs.ts';

/** The data of `ProfileSplit`: the identifier keys that leave their profile. */
export interface Split {
  readonly keys: readonly string[];
  /** The keys that stay. */
  readonly others?: readonly string[];
  /** Those that stood at the time. Both parts keep them. */
  readonly optOuts?: OptOuts;
}

/**
 * An identifier leaves with those that are tied to the rest of the profile only through it. The
 * address by which an editor merged two people takes back all that it brought.
 */
export function decideSplit(profile: Profile, key: string): Split {
  const rank = (held: Profile['identifiers'][number]) => IDENTIFIER_KINDS.indexOf(held.kind);
  const [highest] = profile.identifiers
    .filter((held) => held.key !== key)
    .sort((a, b) => rank(a) - rank(b));
  if (!highest) {
    throw badInput('identity', "This is the profile's only identifier, so it cannot be split off.");
  }

  const byHand = profile.joins.find((join) => join.byHand && join.merged && join.keys[1] === key);
  const staying = reachable(profile.joins, byHand?.keys[0] ?? highest.key, new Set([key]));
  const keys = [...reachable(profile.joins, key, staying)];
  const others = profile.identifiers.map((held) => held.key).filter((each) => !keys.includes(each));
  return { keys, others, optOuts: optOutsOf(profile) };
}

function reachable(
  joins: readonly Join[],
  start: string,
  barred: ReadonlySet<string>,
): Set<string> {
  const reached = new Set([start]);
  for (const key of reached) {
    for (const next of joins.flatMap(({ keys }) => (keys.includes(key) ? keys : []))) {
      if (!barred.has(next)) reached.add(next);
    }
  }
  return reached;
}

/** Answers with the profiles that result. Their facts are empty, and must be folded again. */
export function applySplit(graph: IdentityGraph, profile: Profile, { keys }: Split): Profile[] {
  const leaves = (key: string) => keys.includes(key);
  const stays = (key: string) => !leaves(key);
  const allKeys = profile.identifiers.map(({ key }) => key);

  const parts = [stays, leaves].map((belongs) => ({
    ...partOf(profile, belongs),
    apartFrom: [...profile.apartFrom, ...allKeys.filter((key) => !belongs(key))],
  }));
  return replaceWithParts(graph, profile, parts);
}

/** What a split leaves behind, even in a replay where an erasure has taken what it undid. */
export function upholdSplit(
  graph: IdentityGraph,
  { keys, others = [], optOuts = {} }: Split,
): void {
  keepOptOuts(graph, optOuts);

  const keepApart = (side: readonly string[], rest: readonly string[]) => {
    for (const holder of side.flatMap((key) => holderOf(graph, key) ?? [])) {
      holder.apartFrom = [...new Set([...holder.apartFrom, ...rest])];
      graph.identityChanged(holder);
    }
  };
  keepApart(keys, others);
  keepApart(others, keys);
}

export type Part = Pick<
  Profile,
  | 'identifiers'
  | 'spans'
  | 'joins'
  | 'apartFrom'
  | 'sharedKeys'
  | 'describers'
  | 'hasUnprovenAddress'
>;

export function partOf(profile: Profile, belongs: (key: string) => boolean): Part {
  const identifiers = profile.identifiers.filter(({ key }) => belongs(key));
  return {
    identifiers,
    spans: profile.spans.filter(({ key }) => belongs(key)),
    describers: profile.describers,
    joins: profile.joins.filter(({ keys }) => keys.every(belongs)),
    apartFrom: profile.apartFrom,
    sharedKeys: profile.sharedKeys,
  };
}

/** The part with the profile's oldest span keeps its id and row. One with no events dissolves. */
export function replaceWithParts(
  graph: IdentityGraph,
  profile: Profile,
  parts: readonly Part[],
): Profile[] {
  const profiles: Profile[] = [];
  for (const part of parts) {
    const oldest = oldestSpan(part.spans);
    if (oldest === undefined) {
      for (const { key } of part.identifiers) unlink(graph, key);
      continue;
    }

    const next = spanId(oldest) === profile.id ? profile : graph.create(spanId(oldest));
    Object.assign(next, part, { formerRows: rowsOf(profile), facts: new Map() });
    for (const span of part.spans) assignSpan(graph, span, next.row);
    profiles.push(next);
  }

  if (!profiles.includes(profile)) graph.remove(profile);
  for (const next of profiles) graph.factsReplaced(next);
  return profiles;
}
