// A source says all that it knows of a person at each reading. Only what differs from its last word
// is stored, so an old yes cannot undo an unsubscribe, nor an old name a correction.
import { hash } from 'node:crypto';
import type { Activity } from '../activity/activity.ts';
import type { KeyOf } from '../activity/identifiers.ts';
import { IDENTIFIER_KINDS } from '../activity/schema.ts';
import { canonicalJson, isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import { type Instant, toIso } from '../common/time.ts';

/** By part of a person's description, a keyed hash of what a source last said of it. */
export type LedgerEntry = Readonly<Record<string, string>>;

export type Digest = (value: Json) => string;

const OUTSIDE_PROFILE = 'row';
const fieldPart = (name: string) => `field ${name}`;
const consentPart = (key: string) => `consent ${key}`;

/** Each person's hashes are their own, so equal values do not show as equal. */
export function digestFor(keyOf: KeyOf, personKey: string): Digest {
  const salt = keyOf('customId', `source ledger ${personKey}`);
  return (value) => hash('sha256', salt + canonicalJson(value), 'base64url').slice(0, 12);
}

const objectIn = (value: Json | undefined): JsonObject => (isJsonObject(value) ? value : {});

function withoutNulls(value: Json): Json {
  if (!isJsonObject(value)) return value;
  const filled = Object.entries(value).filter(([, each]) => each !== null);
  return filled.length > 0 ? Object.fromEntries(filled) : null;
}

export function entryOf({ identifiers, attributes }: Activity, digest: Digest): LedgerEntry {
  const { profile, ...others } = attributes;
  const { consent, ...fields } = objectIn(profile);
  const digests = (values: JsonObject, partOf: (name: string) => string) =>
    Object.entries(values).map(([name, value]) => [partOf(name), digest(withoutNulls(value))]);

  return Object.fromEntries([
    [OUTSIDE_PROFILE, digest({ ...others, ...identifiers })],
    ...digests(fields, fieldPart),
    ...digests(objectIn(consent), consentPart),
  ]);
}

/** Two rows about one person, as one. The later wins, but never over an opt-out. */
export function joinRows(earlier: JsonObject, later: JsonObject): JsonObject {
  const [was, is] = [objectIn(earlier.profile), objectIn(later.profile)];
  const optOuts = Object.entries(objectIn(was.consent)).filter(([, answer]) => answer === false);
  const consent = {
    ...objectIn(was.consent),
    ...objectIn(is.consent),
    ...Object.fromEntries(optOuts),
  };
  return { ...earlier, ...later, profile: { ...was, ...objectIn(withoutNulls(is)), consent } };
}

export interface Comparison {
  readonly before: LedgerEntry | undefined;
  readonly now: LedgerEntry;
  readonly digest: Digest;
  /** When the same query, read in the same way, last gave what `before` holds. */
  readonly unchangedUntil: Instant | undefined;
}

/** The events that tell what is new in a row. */
export function changesIn(row: JsonObject, comparison: Comparison): JsonObject[] {
  const { before = {}, now, digest, unchangedUntil } = comparison;
  // A NULL clears only what this source gave.
  const differs = (part: string) => now[part] && now[part] !== (before[part] ?? digest(null));
  const { consent, ...fields } = objectIn(row.profile);

  const changed = Object.entries(fields)
    .filter(([name]) => differs(fieldPart(name)))
    .map(([name, value]) => [name, before[fieldPart(name)] ? value : withoutNulls(value)]);
  const answers = Object.entries(objectIn(consent)).filter(([key]) => differs(consentPart(key)));
  if (changed.length + answers.length === 0 && !differs(OUTSIDE_PROFILE)) return [];

  const turnedToYes = answers.filter(
    ([key, answer]) => answer === true && before[consentPart(key)] === digest(false),
  );
  const eventWith = (values: JsonObject, given: typeof answers) => ({
    ...row,
    profile: given.length > 0 ? { ...values, consent: Object.fromEntries(given) } : values,
  });
  if (turnedToYes.length === 0 || unchangedUntil === undefined) {
    return [eventWith(Object.fromEntries(changed), answers)];
  }

  // Only a dated yes lifts an opt-out. It gets the earliest time that it can have had.
  const rest = answers.filter((answer) => !turnedToYes.includes(answer));
  const yes = { ...eventWith({}, turnedToYes), timestamp: toIso(unchangedUntil + 1) };
  const hasMore = changed.length + rest.length > 0;
  return hasMore ? [eventWith(Object.fromEntries(changed), rest), yes] : [yes];
}

export function namesTheSame(one: JsonObject, other: JsonObject): boolean {
  return IDENTIFIER_KINDS.every((kind) => one[kind] === other[kind]);
}
