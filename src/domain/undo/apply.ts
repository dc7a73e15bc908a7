import type { Instant } from '../common/time.ts';
import { type IdentityGraph, unlink } from '../identity/graph.ts';
import { addConsent } from '../identity/opt-outs.ts';
import { replaceWithParts } from '../identity/split.ts';
import { type Profile, rowsOf, type Span, spanAt, spanId } from '../profile/profile.ts';
import { takeBackYesFromSplitOff } from './opt-outs.ts';
import type { Past } from './past.ts';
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
  past: Past,
  { parts, dropped, emptied }: Regrouping,
  { importId, position, at }: Undo,
): Profile[] {
  const isDropped = (span: Span) =>
    span.until === undefined && dropped.some(({ key }) => key === span.key);

  // The newest first, since each frees its id for the next span of its stream.
  for (const span of emptied.toSorted((a, b) => b.generation - a.generation)) {
    free(graph, span);
    noteWhereRowsAre(graph, span, profile, past);
  }
  for (const { key } of parts.flatMap(({ spans }) => spans).filter(isDropped)) {
    unlink(graph, key, { keepsSpan: true });
  }
  for (const { key, consent = {} } of dropped) addConsent(graph, key, consent);
  takeBackYesFromSplitOff(graph, profile, past.rows);

  function marked(span: Span): Span {
    if (span.first === undefined) return span;
    const undone = { importIds: [...(span.undone?.importIds ?? []), importId], position, at };
    return { ...span, undone, until: isDropped(span) ? position : span.until };
  }
  const next = parts.map((part) => ({ ...part, spans: part.spans.map(marked) }));
  return replaceWithParts(graph, profile, next);
}

function free(graph: IdentityGraph, { key, generation }: Span): void {
  const link = graph.link(key) ?? { rows: [] };
  if (generation === link.rows.length - 1) unlink(graph, key);
  else graph.setLink(key, { ...link, rows: link.rows.with(generation, null) });
}

/** The rows stay in the log and are nobody's, so an erasure has to find them by whom they name. */
function noteWhereRowsAre(graph: IdentityGraph, span: Span, profile: Profile, past: Past): void {
  if (span.first === undefined) return;
  const rows = past.rows.filter((row) => spanAt({ spans: [span] }, row));
  const named = rows.flatMap(({ identifiers }) => identifiers.map(({ key }) => key));
  const held = profile.identifiers.map(({ key }) => key);
  // The rows of an earlier undo are no longer read, so they may name any of the person's keys.
  const keys = new Set([span.key, ...named, ...(span.undone ? held : [])]);

  for (const key of keys) {
    const link = graph.link(key) ?? { rows: [] };
    const { spans = [], rows: earlier = [] } = link.undone ?? {};
    const others = spans.filter((each) => spanId(each) !== spanId(span));
    const undone = {
      spans: [...others, { key: span.key, generation: span.generation }],
      rows: [...new Set([...earlier, ...(held.includes(key) ? rowsOf(profile) : [])])],
    };
    graph.setLink(key, { ...link, undone });
  }
}
