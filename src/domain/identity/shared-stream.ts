// An identifier can change hands, as a tablet's cookie does. Its stream then holds several people's
// events, and an erasure must spare those of the others.
import { isAnonymous, type Profile, type Span, spanId } from '../profile/profile.ts';
import { holderOf, type IdentityGraph, ownersOf, release } from './graph.ts';

/** Log positions from one up to, but not at, another. Without an end, it ends at its erasure. */
export interface Gap {
  readonly from: string;
  readonly until?: string;
}

/** A stream that an erasure takes only a part of. It is stored with the erasure. */
export interface SharedStream {
  readonly key: string;
  /** Those of the spans that stay. */
  readonly generations: readonly number[];
  /** The keys of all the streams of the people who stay. */
  readonly keepers: readonly string[];
  /** What goes. Positions belong to one store, so a backup holds neither these nor their events. */
  readonly gaps: readonly Gap[];
  /** What the identifier is afterwards. */
  readonly fate: 'held' | 'shared' | 'erased' | 'free';
}

/** An anonymous profile of the same browser may be the erased person, so it is not spared. */
export function sharedStreamOf(
  graph: IdentityGraph,
  erased: Profile,
  key: string,
): SharedStream | undefined {
  const keepers = ownersOf(graph, key).filter(
    (owner) => owner.row !== erased.row && !isAnonymous(owner),
  );
  if (keepers.length === 0) return undefined;

  const spans = keepers.flatMap((keeper) => keeper.spans);
  const kept = spans.filter((span) => span.key === key).sort((a, b) => a.generation - b.generation);
  return {
    key,
    generations: kept.map(({ generation }) => generation),
    keepers: [...new Set(spans.map((span) => span.key))],
    gaps: gapsBetween(kept),
    fate: fateOf(graph, key, erased, kept),
  };
}

function gapsBetween(spans: readonly Span[]): Gap[] {
  const gaps: Gap[] = [];
  let from: string | undefined = '';
  for (const { first, until } of spans) {
    if (first === undefined || from === undefined) continue;
    gaps.push({ from, until: first });
    from = until;
  }
  return from === undefined ? gaps : [...gaps, { from }];
}

function fateOf(
  graph: IdentityGraph,
  key: string,
  erased: Profile,
  kept: readonly Span[],
): SharedStream['fate'] {
  if (kept.some(({ until }) => until === undefined)) return 'held';
  if (graph.link(key)?.shared) return 'shared';
  return holderOf(graph, key)?.row === erased.row ? 'erased' : 'free';
}

export function isInGap({ gaps }: SharedStream, position: string): boolean {
  return gaps.some(({ from, until }) => from <= position && !(until && position >= until));
}

export function isSpared({ key, generations }: SharedStream, { spans }: Profile): boolean {
  return spans.some((span) => span.key === key && generations.includes(span.generation));
}

/** The ids of the spans that go, with that of one that may be starting at this moment. */
export function idsTakenFrom(graph: IdentityGraph, { key, generations }: SharedStream): string[] {
  const count = (graph.link(key)?.rows.length ?? 0) + 1;
  return Array.from({ length: count }, (_, generation) => ({ key, generation }))
    .filter(({ generation }) => !generations.includes(generation))
    .map(spanId);
}

/** A replay lacks the erased spans. Those that stay must still get the ids that they had. */
export function skipErasedSpans(graph: IdentityGraph, { key, generations }: SharedStream): void {
  const link = graph.link(key) ?? { rows: [] };
  const next = generations.find((generation) => generation >= link.rows.length);
  if (link.held || next === undefined) return;
  const rows = Array.from({ length: next }, (_, generation) => link.rows[generation] ?? null);
  graph.setLink(key, { ...link, rows });
}

/** Leaves the identifier as the erasure found it, though a replay lacks the events that made it so. */
export function settleSharedStream(
  graph: IdentityGraph,
  stream: SharedStream,
  erasure: { readonly at: number; readonly position: string },
): void {
  const { key, generations, gaps, fate } = stream;
  const { held, ...link } = graph.link(key) ?? { rows: [] };
  const rows = link.rows
    .slice(0, (generations.at(-1) ?? 0) + 1)
    .map((row, generation) => (generations.includes(generation) ? row : null));
  const isKept = held && generations.includes(link.rows.length - 1);

  graph.setLink(key, {
    ...link,
    rows,
    hasGaps: true,
    held: isKept ? true : undefined,
    shared: fate === 'shared' ? true : link.shared,
    erasedAt: fate === 'erased' ? erasure.at : link.erasedAt,
  });

  const holder = holderOf(graph, key);
  if (!holder || fate === 'held') return;
  if (fate === 'shared') holder.sharedKeys = [...(holder.sharedKeys ?? []), key];
  release(graph, holder, key, gaps.at(-1)?.from ?? erasure.position);
}
