import type { Identifier } from '../activity/identifiers.ts';
import { IDENTIFIER_KINDS, type IdentifierKind } from '../activity/schema.ts';
import { isAddressKind, type Profile } from '../profile/profile.ts';

/** An email and an email hash are two spellings of one kind. */
export function sameKind(a: IdentifierKind, b: IdentifierKind): boolean {
  return a === b || (isAddressKind(a) && isAddressKind(b));
}

/** A lower-ranked identifier never joins two different values of a higher-ranked kind. */
export function areDifferentPeople(a: Profile, b: Profile, via: IdentifierKind): boolean {
  const higher = IDENTIFIER_KINDS.slice(0, IDENTIFIER_KINDS.indexOf(via));
  const above = ({ identifiers }: Profile) =>
    identifiers.map(({ kind }) => kind).filter((kind) => higher.includes(kind));

  // No two profiles hold the same identifier, so a kind that both have is a kind that differs.
  const kindsOfB = above(b);
  return above(a).some((kind) => kindsOfB.some((other) => sameKind(kind, other)));
}

export function wasSplitFrom(profile: Profile, identifiers: readonly Identifier[]): boolean {
  return identifiers.some(({ key }) => profile.apartFrom.includes(key));
}
