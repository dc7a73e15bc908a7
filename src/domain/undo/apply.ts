import type { Instant } from '../common/time.ts';
import { type IdentityGraph, openSpan, unlink } from '../identity/graph.ts';
import { addConsent } from '../identity/opt-outs.ts';
import { type Part, replaceWithParts } from '../identity/split.ts';
import { type Profile, rowsOf, type Span } from '../profile/profile.ts';
import type { Regrouping } from './regroup.ts';

export interface Undo {
  readonly importId: string;
  readonly position: string;
  readonly at: Instant;
}

/** Answers with the profiles that result. Their facts are empty, and must be folded again. */
export function applyUndo(
  graph: IdentityGraph,
  profile: Profile,
  { parts, dropped }: Regrouping,
  undo: Undo,
): Profile[] {
  if (parts.length === 0) forget(graph, profile);
  for (const { key, consent = {} } of dropped) {
    if (parts.length > 0) {
      unlink(graph, key, { keepsSpan: openSpan(profile, key)?.first !== undefined });
    }
    addConsent(graph, key, consent);
  }

  const droppedKeys = new Set(dropped.map(({ key }) => key));
  const marked = parts.map((part) => markedPart(part, droppedKeys, undo));
  return replaceWithParts(graph, profile, marked);
}

function markedPart(part: Part, dropped: ReadonlySet<string>, undo: Undo): Part {
  const { importId, position, at } = undo;
  const spans = part.spans.flatMap((span): Span[] => {
    const ends = dropped.has(span.key) && span.until === undefined;
    if (span.first === undefined) return ends ? [] : [span];

    const undone = { importIds: [...(span.undone?.importIds ?? []), importId], position, at };
    return [{ ...span, undone, until: ends ? position : span.until }];
  });
  return { ...part, spans };
}

/** The person's ids are free again. Their rows stay in the log, so each key notes where. */
function forget(graph: IdentityGraph, profile: Profile): void {
  const spans = profile.spans.map(({ key, generation }) => ({ key, generation }));

  for (const { key, generation } of spans.toSorted((a, b) => b.generation - a.generation)) {
    const link = graph.link(key) ?? { rows: [] };
    const isLast = generation === link.rows.length - 1;
    const isListed = (span: (typeof spans)[number]) =>
      spans.some((each) => each.key === span.key && each.generation === span.generation);

    graph.setLink(key, {
      ...link,
      rows: isLast ? link.rows.slice(0, -1) : link.rows.with(generation, null),
      held: isLast ? undefined : link.held,
      undone: {
        spans: [...(link.undone?.spans.filter((span) => !isListed(span)) ?? []), ...spans],
        rows: [...new Set([...(link.undone?.rows ?? []), ...rowsOf(profile)])],
      },
    });
  }
}
