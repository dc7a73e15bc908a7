import { createHash, createHmac } from 'node:crypto';
import { badInput } from '../common/refusal.ts';
import type { Activity } from './activity.ts';
import { inexactId, isInexact } from './exact-ids.ts';
import { IDENTIFIER_KINDS, type IdentifierKind } from './schema.ts';

export interface Identifier {
  readonly kind: IdentifierKind;
  readonly value: string;
  /** A keyed hash, which can name a stream without giving the value away. */
  readonly key: string;
}

/** A phone number identifies nobody, and has a key only for its STOP. */
export type KeyOf = (kind: IdentifierKind | 'phone', value: string) => string;

export const KEY_LENGTH = 24;
const VALUE_LENGTH_MAX = 512;

// What broken trackers and empty form fields send. Each would join strangers into one profile.
const PLACEHOLDERS = new Set([
  '',
  '-',
  'null',
  '(null)',
  'nil',
  'none',
  'undefined',
  'nan',
  'n/a',
  '#n/a',
  'true',
  'false',
  'unknown',
  'anonymous',
  'guest',
  '(not set)',
  '[object object]',
  '{}',
  '[]',
  '00000000-0000-0000-0000-000000000000',
  // The SHA-256 of empty text.
  'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
]);

/** The value as Baton keeps it, or nothing if it identifies nobody. */
export function normalizeIdentifier(kind: IdentifierKind, raw: unknown): string | undefined {
  if (raw === undefined || raw === null || typeof raw === 'boolean') return undefined;
  if (typeof raw !== 'string' && typeof raw !== 'number') {
    throw badInput(kind, `${kind} must be text or a number.`);
  }
  if (isInexact(raw)) throw inexactId(kind);

  const text = String(raw).trim();
  if (text.length > VALUE_LENGTH_MAX) {
    throw badInput(kind, `${kind} is longer than ${VALUE_LENGTH_MAX} characters.`);
  }

  const lowered = text.toLowerCase();
  if (PLACEHOLDERS.has(lowered)) return undefined;
  if (kind === 'email') return isAddress(lowered) ? lowered : undefined;
  return kind === 'emailHash' ? lowered : text;
}

/** A list of addresses, or one with a name before it, would match none of its opt-outs. */
export function isAddress(text: string): boolean {
  return /^[^\s@,;<>]+@[^\s@,;<>]+$/.test(text);
}

export function hashEmail(email: string): string {
  return createHash('sha256').update(email).digest('hex');
}

/** An email and its SHA-256 get one key, which is how they match. */
export function identifierKeys(hashKey: Uint8Array): KeyOf {
  return (kind, value) => {
    const text = kind === 'email' ? `emailHash:${hashEmail(value)}` : `${kind}:${value}`;
    return createHmac('sha256', hashKey).update(text).digest('hex').slice(0, KEY_LENGTH);
  };
}

/** A token proves only the identifiers in it, so a proven event's others link nothing. */
function linkingKindsOf({ proven, anchor }: Activity): readonly IdentifierKind[] {
  if (anchor) return [anchor, ...IDENTIFIER_KINDS];
  return proven?.length ? [...proven, '_uid'] : IDENTIFIER_KINDS;
}

/** The first one names the event's stream, so a reader has its key already. The rest go by rank. */
export function identifiersOf(
  activity: Activity,
  keyOf: KeyOf,
  firstKey?: string,
): [Identifier, ...Identifier[]] {
  const identifiers: Identifier[] = [];
  const add = (kind: IdentifierKind, value: string | undefined) => {
    if (value === undefined) return;
    const key = (identifiers.length === 0 && firstKey) || keyOf(kind, value);
    if (identifiers.every((other) => other.key !== key)) identifiers.push({ kind, value, key });
  };
  for (const kind of linkingKindsOf(activity)) add(kind, activity.identifiers[kind]);
  add('email', activity.edit?.address);

  const [first, ...others] = identifiers;
  if (!first) throw new Error('An activity has no identifier.');
  return [first, ...others];
}
