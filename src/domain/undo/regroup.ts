// Who a person is without an import: their other events are resolved afresh, and each of their
// spans and identifiers goes where that puts it. Spans keep their ids, so deliveries stay.
import { keysAnswered } from '../activity/answers.ts';
import { holderOf, oldestSpan, openSpan, ownersOf } from '../identity/graph.ts';
import type { ScratchGraph } from '../identity/scratch-graph.ts';
import type { Part } from '../identity/split.ts';
import { consentStatedIn, joinConsent } from '../profile/consent.ts';
import {
  type HeldIdentifier,
  isAnonymous,
  type Join,
  type Profile,
  type Span,
  spanAt,
} from '../profile/profile.ts';
import { Replay, type Surroundings } from '../profile/replay.ts';
import { lastingRefusals } from './opt-outs.ts';
import { names, type Past, type PastActivity } from './past.ts';

export interface Regrouping {
  /** None if nothing but the import knew of the person. */
  readonly parts: readonly Part[];
  /** Those that only the import gave, each with the opt-outs that outlast it. */
  readonly dropped: readonly HeldIdentifier[];
  /** The spans that are in no part, since nothing is left of them. */
  readonly emptied: readonly Span[];
}

interface Group {
  readonly replayed: Profile[];
  readonly spans: Span[];
  readonly identifiers: HeldIdentifier[];
}

/** It changes nothing. A dropped identifier's span that is still of use is open in its part. */
export function* regroup(
  profile: Profile,
  past: Past,
  surroundings: Surroundings,
): Generator<void, Regrouping> {
  const kept = past.kept.map(({ event }) => event);
  // These events may be of several people, whom a shared cookie must not hold together.
  const replay = new Replay({ ...profile, sharedKeys: [] }, kept, surroundings);
  yield* replay.toEnd();

  const scratch = replay.graph;
  const staying = stayingIdentifiers(profile, past, scratch);
  // The opt-out of a row that names only a cookie must not go when another of its users is erased.
  const isUsed = ({ key }: Span) =>
    past.used.has(key) || past.rows.some((row) => row.key === key && optsOutByCookie(row));
  const isOfUse = (span: Span) =>
    staying.some(({ key }) => key === span.key) ||
    (staying.length > 0 && span.first !== undefined && isUsed(span));
  const spans = profile.spans.filter(isOfUse);
  const groups = staying.length > 0 ? groupsOf(spans, staying, past, scratch) : [];

  const refusalsOn = lastingRefusals(past.rows);
  const isConsentUntouched =
    groups.length === 1 && !past.rows.some(({ activity }) => consentStatedIn(activity));

  function restored(held: HeldIdentifier, group: Group): HeldIdentifier {
    const replayed = holderOf(scratch, held.key)?.identifiers.find(({ key }) => key === held.key);
    const consent = isConsentUntouched
      ? held.consent
      : joinConsent([replayed?.consent, refusalsOn(held, group.identifiers)]);
    return { ...(replayed ?? held), consent };
  }

  return {
    parts: groups.map((group) => ({
      identifiers: group.identifiers.map((held) => restored(held, group)),
      spans: group.spans.map((span) => ({ ...span, isBystander: isBystander(span, group) })),
      joins: joinsOf(group, profile, past),
      describers: describersOf(group),
      hasUnprovenAddress: group.replayed.some((each) => each.hasUnprovenAddress) || undefined,
      apartFrom: profile.apartFrom,
      sharedKeys: profile.sharedKeys,
    })),
    emptied: profile.spans.filter((span) => !isOfUse(span)),
    dropped: profile.identifiers
      .filter((held) => !staying.includes(held))
      .map((held) => ({ ...held, consent: refusalsOn(held, [held]) })),
  };
}

function optsOutByCookie({ activity, identifiers: [{ kind }] }: PastActivity): boolean {
  return kind === '_uid' && keysAnswered(activity.attributes, false).length > 0;
}

/** Someone who was sent something stays, so that caps, results and unsubscribe links still hold. */
function stayingIdentifiers(profile: Profile, past: Past, scratch: ScratchGraph) {
  const { identifiers } = profile;
  if (past.kept.length === 0 && past.reached.size === 0) return [];

  const known = identifiers.filter(
    ({ key }) => holderOf(scratch, key) || !past.rows.some((row) => names(row, key)),
  );
  const reached = identifiers.filter(({ key }) => past.reached.has(key));
  return [known, reached].find((each) => each.length > 0) ?? identifiers.slice(0, 1);
}

/** What the replay does not place stays with the first group. */
function groupsOf(
  all: readonly Span[],
  staying: readonly HeldIdentifier[],
  past: Past,
  scratch: ScratchGraph,
): Group[] {
  const owners = new Map(all.map((span) => [span, ownerOf(span, past, scratch)]));
  const groupOf = (replayed: Profile[], owns: (owner?: Profile) => boolean): Group => {
    const spans = all.filter((span) => owns(owners.get(span)));
    const identifiers = staying.filter(({ key }) => openSpan({ spans }, key));
    return { replayed, spans, identifiers };
  };

  const linksAny = past.rows.some(({ identifiers }) => identifiers.length > 1);
  const [, ...others] = (linksAny ? scratch.all() : [])
    .toSorted((a, b) => Number(isAnonymous(a)) - Number(isAnonymous(b)))
    .map((each) => groupOf([each], (owner) => owner === each))
    .filter(({ spans, identifiers }) => identifiers.length > 0 && oldestSpan(spans));

  const isLeft = (owner?: Profile) => !others.some(({ replayed }) => replayed[0] === owner);
  return [groupOf(scratch.all().filter(isLeft), isLeft), ...others];
}

function ownerOf(span: Span, { kept }: Past, scratch: ScratchGraph): Profile | undefined {
  const holder = span.until === undefined ? holderOf(scratch, span.key) : undefined;
  if (holder) return holder;
  const first = kept.find((event) => spanAt({ spans: [span] }, event));
  return first && ownersOf(scratch, span.key).find((owner) => spanAt(owner, first));
}

function isBystander({ key }: Span, { replayed }: Group): true | undefined {
  const spans = replayed.flatMap((each) => each.spans);
  return spans.some((span) => span.key === key && span.isBystander) || undefined;
}

function describersOf({ replayed }: Group): Part['describers'] {
  const describers = replayed.flatMap((each) => each.describers ?? []);
  return describers.length > 0 ? describers : undefined;
}

function joinsOf({ replayed, identifiers }: Group, profile: Profile, { rows }: Past): Join[] {
  const found = replayed.flatMap(({ joins }) => joins);
  const isOutdated = ({ keys }: Join) =>
    found.some((join) => keys.every((key) => join.keys.includes(key))) ||
    rows.some((row) => keys.every((key) => names(row, key)));

  return [...found, ...profile.joins.filter((join) => !isOutdated(join))].filter(({ keys }) =>
    keys.every((key) => identifiers.some((held) => held.key === key)),
  );
}
