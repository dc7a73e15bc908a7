// What is trusted wins. Once a trusted source or a token names a person, the identifiers that only
// an unproven browser tied to them are let go, so that they get no mail and block no later link.
import type { Activity } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import { IDENTIFIER_KINDS } from '../activity/schema.ts';
import { vouchesForPerson } from '../activity/trust.ts';
import { standingRefusals } from '../profile/consent.ts';
import type { HeldIdentifier, Profile } from '../profile/profile.ts';
import { sameKind } from './conflicts.ts';
import { holderOf, type IdentityGraph, openSpan, release } from './graph.ts';
import { addConsent } from './opt-outs.ts';
import { partOf, replaceWithParts } from './split.ts';

const rankOf = ({ kind }: Identifier) => IDENTIFIER_KINDS.indexOf(kind);

function isAmong(identifiers: readonly Identifier[], key: string): boolean {
  return identifiers.some((each) => each.key === key);
}

function holdersOf(graph: IdentityGraph, named: readonly Identifier[]): Set<Profile> {
  return new Set(named.flatMap(({ key }) => holderOf(graph, key) ?? []));
}

function unconfirmed({ identifiers }: Profile, named: readonly Identifier[]): HeldIdentifier[] {
  return identifiers.filter(
    ({ kind, key, unproven }) => unproven && kind !== '_uid' && !isAmong(named, key),
  );
}

/** Identifiers that are let go with events of their own, and so become a profile of their own. */
export interface Parting {
  readonly profile: Profile;
  readonly keys: readonly string[];
}

/**
 * An event is in the stream of its highest-ranked identifier. So a stream that ranks below the
 * confirmed identifiers holds nothing that named them, such as a newsletter sign-up.
 */
export function partingsFor(
  graph: IdentityGraph,
  activity: Activity,
  named: readonly Identifier[],
): Parting[] {
  if (!vouchesForPerson(activity)) return [];
  return [...holdersOf(graph, named)].flatMap((profile) => {
    const loose = unconfirmed(profile, named);
    if (loose.length === 0) return [];

    const confirmed = profile.identifiers.filter(
      (held) => held.kind !== '_uid' && !loose.includes(held),
    );
    const keys = loose
      .filter((held) => confirmed.every((other) => rankOf(other) < rankOf(held)))
      .map(({ key }) => key);
    if (keys.every((key) => openSpan(profile, key)?.first === undefined)) return [];

    const cookies = cookiesTiedOnlyTo(profile, keys).filter((key) => !isAmong(named, key));
    return [{ profile, keys: [...keys, ...cookies] }];
  });
}

function cookiesTiedOnlyTo({ identifiers, joins }: Profile, keys: readonly string[]): string[] {
  const isTiedElsewhere = (cookie: string) =>
    joins.some(
      (join) => join.keys.includes(cookie) && !join.keys.some((key) => keys.includes(key)),
    );
  return identifiers.flatMap(({ kind, key }) =>
    kind === '_uid' && !isTiedElsewhere(key) ? key : [],
  );
}

/** Answers with the profiles that result. Their facts are empty, and must be folded again. */
export function applyParting(graph: IdentityGraph, { profile, keys }: Parting): Profile[] {
  const staying = partOf(profile, (key) => !keys.includes(key));
  const leaving = partOf(profile, (key) => keys.includes(key));
  const parts = replaceWithParts(graph, profile, [staying, leaving]);
  // A part with no events dissolves, and its opt-outs must outlast it.
  for (const held of staying.identifiers) keepRefusals(graph, held);

  const losesAddress = leaving.identifiers.some(({ kind }) => sameKind(kind, 'email'));
  const person = staying.identifiers[0] && holderOf(graph, staying.identifiers[0].key);
  if (person && losesAddress) person.hasUnprovenAddress = true;
  return parts;
}

/** Their events stay with the person. */
export function releaseUnconfirmed(
  graph: IdentityGraph,
  named: readonly Identifier[],
  position: string,
): void {
  for (const profile of holdersOf(graph, named)) {
    for (const held of unconfirmed(profile, named)) {
      letGo(graph, profile, held, position);
      if (sameKind(held.kind, 'email')) profile.hasUnprovenAddress = true;
    }
  }
}

/** Takes an identifier from its holder. Its opt-outs wait for whoever holds it next. */
export function letGo(
  graph: IdentityGraph,
  holder: Profile,
  held: HeldIdentifier,
  position: string,
): void {
  release(graph, holder, held.key, position);
  keepRefusals(graph, held);
}

function keepRefusals(graph: IdentityGraph, { key, consent = {} }: HeldIdentifier): void {
  addConsent(graph, key, standingRefusals(consent));
}
