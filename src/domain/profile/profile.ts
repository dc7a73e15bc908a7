import type { Identifier } from '../activity/identifiers.ts';
import type { IdentifierKind } from '../activity/schema.ts';
import { forNumberInUse, STOP } from '../channel/sms/numbers.ts';
import { type Instant, NEVER } from '../common/time.ts';
import type { Cells } from './cells.ts';
import { type ConsentRecord, consentIn, joinConsent, withoutBounces } from './consent.ts';

export interface HeldIdentifier extends Identifier {
  readonly firstSeen: Instant;
  readonly lastSeen: Instant;
  /** Known from untrusted events alone. */
  readonly untrusted?: true;
  /** Only unproven events tie it to the person. */
  readonly unproven?: true;
  /** When an editor replaced this address with another. See `isRetired`. */
  readonly retiredAt?: Instant;
  /** Kept with the address, so that it follows the address through splits and erasure. */
  readonly consent?: ConsentRecord;
}

/**
 * The part of an identifier's activity stream that is one person's. That is the whole stream,
 * unless the identifier changed hands: a shared cookie, a dropped one, or a return after erasure.
 */
export interface Span {
  readonly key: string;
  /** How many spans of this stream came before. */
  readonly generation: number;
  /** The log position of its first event. Absent while it has none. */
  first?: string;
  /** The log position from which events are somebody else's. */
  until?: string;
  /** It is a cookie's, whose browser tied itself to a person that it may not describe. */
  isBystander?: true;
  readonly undone?: Undone;
}

/** The imports whose rows a span leaves out, and when the last of them was undone. */
export interface Undone {
  readonly importIds: readonly string[];
  readonly position: string;
  readonly at: Instant;
}

/** An event's place in the log: the key of its activity stream, and its position. */
export interface LogPlace {
  readonly key: string;
  readonly position: string;
}

/** An unproven browser whose word on the person is taken. */
export interface Describer {
  readonly browser: string;
  /** It has described the person, and not only named them. */
  readonly hasSpoken?: true;
  /** The log position from which it is a bystander. */
  readonly until?: string;
}

/** Why two identifiers are in one profile: the first event that showed them together. */
export interface Join {
  readonly keys: readonly [string, string];
  readonly time: Instant;
  readonly eventType: string;
  readonly source: string;
  readonly untrusted?: true;
  /** It brought two existing profiles together. */
  readonly merged?: true;
  /** An editor gave the second as the address of the first. */
  readonly byHand?: true;
}

export interface Profile {
  /** This node's own number for the profile, as used in bitmaps. */
  readonly row: number;
  /** The id of its oldest span. */
  readonly id: string;
  identifiers: HeldIdentifier[];
  spans: Span[];
  joins: Join[];
  /** Keys that were split off, and may not join again. */
  apartFrom: string[];
  /** Other rows that have held some of this person's data, which an erasure must clear too. */
  formerRows?: number[];
  /** The keys of cookies that link to nobody because this person and another both used them. */
  sharedKeys?: string[];
  describers?: readonly Describer[];
  /** A browser gave them an email address, which was passed over for want of proof. */
  hasUnprovenAddress?: true;
  facts: Cells;
}

export function emptyProfile(row: number, id: string): Profile {
  return { row, id, identifiers: [], spans: [], joins: [], apartFrom: [], facts: new Map() };
}

export function spanId({ key, generation }: Pick<Span, 'key' | 'generation'>): string {
  return generation === 0 ? key : `${key}-${generation}`;
}

/** Every id that the person's deliveries may be filed under. */
export function profileIdsOf({ spans }: Pick<Profile, 'spans'>): string[] {
  return spans.filter(({ first }) => first !== undefined).map(spanId);
}

export function rowsOf({ row, formerRows = [] }: Profile): number[] {
  return [...new Set([row, ...formerRows])];
}

export function isAnonymous(profile: Profile): boolean {
  return profile.identifiers.every(({ kind }) => kind === '_uid');
}

/** How many of its identifiers are not cookies. */
export function countLasting({ identifiers }: Profile): number {
  return identifiers.filter(({ kind }) => kind !== '_uid').length;
}

export function isAddressKind(kind: IdentifierKind): boolean {
  return kind === 'email' || kind === 'emailHash';
}

/** If a split takes its replacement away, the address that was retired last is in use again. */
export function isRetired({ identifiers }: Profile, { retiredAt }: HeldIdentifier): boolean {
  if (retiredAt === undefined) return false;
  return identifiers.some(
    (other) => isAddressKind(other.kind) && (other.retiredAt ?? Infinity) > retiredAt,
  );
}

export function isKnownToTrustedSource({ identifiers }: Profile): boolean {
  return identifiers.some(({ untrusted }) => !untrusted);
}

/** The span of this profile that an event is in. */
export function spanAt(
  { spans }: Pick<Profile, 'spans'>,
  { key, position }: LogPlace,
): Span | undefined {
  return spans.find(
    ({ key: own, first, until }) =>
      own === key && first !== undefined && first <= position && !(until && position >= until),
  );
}

export function lastUndoOf({ spans }: Profile): Undone | undefined {
  const undos = spans.flatMap(({ undone }) => undone ?? []);
  return undos.sort((a, b) => (a.position < b.position ? -1 : 1)).at(-1);
}

/** The latest trusted value of a kind. An untrusted one fills a gap, and never replaces another. */
export function currentIdentifier(
  profile: Profile,
  kind: IdentifierKind,
): HeldIdentifier | undefined {
  let current: HeldIdentifier | undefined;
  for (const held of profile.identifiers) {
    if (held.kind !== kind || isRetired(profile, held)) continue;
    if (!current || outranks(held, current)) current = held;
  }
  return current;
}

/** Stands in for the time of an untrusted address: the first one wins, and loses to any trusted. */
export function fillerRank(time: Instant): number {
  return -(2 ** 52) - time;
}

function outranks(a: HeldIdentifier, b: HeldIdentifier): boolean {
  if (a.unproven !== b.unproven) return !a.unproven;
  const rank = (held: HeldIdentifier) =>
    held.untrusted && held.kind !== '_uid' ? fillerRank(held.firstSeen) : held.lastSeen;
  return rank(a) === rank(b) ? a.value > b.value : rank(a) > rank(b);
}

/** What the person said under any identifier, and whether the address now in use has bounced. */
export function consentOf(profile: Profile): ConsentRecord {
  const address = currentIdentifier(profile, 'email') ?? currentIdentifier(profile, 'emailHash');
  const records = profile.identifiers.map((held) =>
    held === address ? held.consent : withoutBounces(held.consent),
  );
  return forNumberInUse(joinConsent([consentIn(profile.facts), ...records]), profile.facts);
}

/** As rules and other systems are told it: while their number's STOP stands, no yes outweighs it. */
export function consentInForce(profile: Profile): ConsentRecord {
  const record = consentOf(profile);
  return profile.facts.has(STOP) ? { ...record, 'sms.refused': NEVER } : record;
}
