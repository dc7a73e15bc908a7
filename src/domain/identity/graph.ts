import { type Identifier, KEY_LENGTH } from '../activity/identifiers.ts';
import type { Instant } from '../common/time.ts';
import type { ConsentRecord } from '../profile/consent.ts';
import type { Profile, Span } from '../profile/profile.ts';

/** What is known of one identifier key. */
export interface Link {
  /** The profile that owns each span of the key's stream, oldest first. An erased one has none. */
  readonly rows: readonly (number | null)[];
  /** The last of `rows` holds the identifier now. */
  readonly held?: true;
  /** A cookie that was seen with two people. It links to nobody from then on. */
  readonly shared?: true;
  readonly erasedAt?: Instant;
  /** An erasure took some of its spans, and spared others. */
  readonly hasGaps?: true;
  /** The opt-outs that came with no event of its holder's, such as those of an earlier holder. */
  readonly consent?: ConsentRecord;
  /** The undone rows that name it and are nobody's, and the profile rows that held them. */
  readonly undone?: {
    readonly spans: readonly Pick<Span, 'key' | 'generation'>[];
    readonly rows: readonly number[];
  };
}

/** Profiles and the identifiers that lead to them. */
export interface IdentityGraph {
  link(key: string): Link | undefined;
  /** The same, for a key that may not be wanted again for long, as in a pass over many people. */
  linkInPassing(key: string): Link | undefined;
  setLink(key: string, link: Link): void;
  profile(row: number): Profile | undefined;
  /** An empty profile on a new row. */
  create(id: string): Profile;
  /** Notes that a profile's identifiers changed. */
  identityChanged(profile: Profile): void;
  /** Notes that any of a profile's facts may have changed. */
  factsReplaced(profile: Profile): void;
  remove(profile: Profile): void;
}

function profileAt(graph: IdentityGraph, row?: number | null): Profile | undefined {
  return typeof row === 'number' ? graph.profile(row) : undefined;
}

export function holderOf(graph: IdentityGraph, key: string): Profile | undefined {
  const link = graph.link(key);
  return link?.held ? profileAt(graph, link.rows.at(-1)) : undefined;
}

export function firstHolderOf(
  graph: IdentityGraph,
  named: readonly Identifier[],
): Profile | undefined {
  return named.map(({ key }) => holderOf(graph, key)).find(Boolean);
}

/** Everyone with a span of this key's stream. */
export function ownersOf(graph: IdentityGraph, key: string): Profile[] {
  return [...new Set(graph.link(key)?.rows)].flatMap((row) => profileAt(graph, row) ?? []);
}

const PROFILE_ID = new RegExp(`^([0-9a-f]{${KEY_LENGTH}})(?:-([1-9]\\d*))?$`);

/** Any span's id leads to its owner, so an id that was merged away still resolves. */
export function profileById(graph: IdentityGraph, id: string): Profile | undefined {
  return profileAt(graph, rowOfId(graph, id));
}

export function rowOfId(graph: IdentityGraph, id: string): number | undefined {
  const [, key, generation] = PROFILE_ID.exec(id) ?? [];
  return key ? (graph.linkInPassing(key)?.rows[Number(generation ?? 0)] ?? undefined) : undefined;
}

export function assignSpan(graph: IdentityGraph, span: Span, row: number): void {
  const link = graph.link(span.key) ?? { rows: [] };
  const rows = [...link.rows];
  rows[span.generation] = row;
  graph.setLink(span.key, { ...link, rows });
}

/** Takes an identifier from its holder, who keeps the events that it has brought so far. */
export function release(
  graph: IdentityGraph,
  holder: Profile,
  key: string,
  position: string,
): void {
  holder.identifiers = holder.identifiers.filter((held) => held.key !== key);
  holder.joins = holder.joins.filter((join) => !join.keys.includes(key));
  graph.identityChanged(holder);

  const span = openSpan(holder, key);
  if (span?.first === undefined) holder.spans = holder.spans.filter((other) => other !== span);
  else span.until = position;
  unlink(graph, key, { keepsSpan: span?.first !== undefined });
}

/** Leaves a key with no holder. A span without events is forgotten. */
export function unlink(graph: IdentityGraph, key: string, { keepsSpan = false } = {}): void {
  const { held: _, ...link } = graph.link(key) ?? { rows: [] };
  graph.setLink(key, keepsSpan ? link : { ...link, rows: link.rows.slice(0, -1) });
}

export function openSpan(profile: Pick<Profile, 'spans'>, key: string): Span | undefined {
  return profile.spans.findLast((span) => span.key === key && span.until === undefined);
}

/** The span that names a profile. There is none if the profile has no events. */
export function oldestSpan(spans: readonly Span[]): Span | undefined {
  let oldest: Span | undefined;
  for (const span of spans) {
    if (span.first !== undefined && !(oldest?.first && oldest.first < span.first)) oldest = span;
  }
  return oldest;
}
