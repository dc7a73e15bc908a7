import { isJsonObject, type Json, type JsonObject, nestsDeeperThan } from '../common/json.ts';
import type { Limits } from '../common/limits.ts';
import { badInput, limitExceeded, type Refusal } from '../common/refusal.ts';
import { type Instant, MINUTE_MS, parseEpochTime, parseIsoTime } from '../common/time.ts';
import { type Activity, type Origin, textAt } from './activity.ts';
import { checkAttributes, quote } from './attributes.ts';
import { checkIdsAreExact } from './exact-ids.ts';
import { normalizeIdentifier } from './identifiers.ts';
import { type Proof, withProof } from './proof.ts';
import {
  EVENT_TYPES,
  type EventType,
  eventTypeOf,
  IDENTIFIER_KINDS,
  type IdentifierKind,
} from './schema.ts';

export interface Arrival {
  readonly now: Instant;
  /** The account's zone. */
  readonly timeZone: string;
  readonly limits: Limits;
  readonly origin: Origin;
}

export const FUTURE_TOLERANCE_MS = 5 * MINUTE_MS;
/** An earlier time is some program's zero, such as `0001-01-01`. */
const EARLIEST_TIME = Date.UTC(1900, 0, 2);
const MESSAGE_ID_LENGTH_MAX = 256;
const ENVELOPE_KEYS = new Set<string>(['event', 'timestamp', 'messageId', ...IDENTIFIER_KINDS]);

/** Checks one standard-schema event, or refuses it with the reason. A public one has a `proof`. */
export function normalizeActivity(sent: unknown, arrival: Arrival, proof?: Proof): Activity {
  if (!isJsonObject(sent)) throw badInput('event', 'An event must be a JSON object.');
  checkSize(sent, arrival.limits);
  checkIdsAreExact(sent);

  const type = typeOf(sent.event);
  const named = identifiersIn(sent);
  const identity = proof ? withProof(named, proof) : { identifiers: named };
  if (Object.keys(identity.identifiers).length === 0) throw noIdentifier(sent);
  const attributes = checkAttributes(
    Object.fromEntries(Object.entries(sent).filter(([key]) => !ENVELOPE_KEYS.has(key))),
  );

  const zone = textAt(attributes, 'timezone') ?? arrival.timeZone;
  const stated = statedTime(sent.timestamp, zone);
  const isBelievable = stated !== undefined && stated <= arrival.now + FUTURE_TOLERANCE_MS;

  return {
    type,
    time: isBelievable ? stated : arrival.now,
    undated: isBelievable ? undefined : true,
    zone: zone === 'UTC' ? undefined : zone,
    messageId: messageIdOf(sent.messageId),
    ...identity,
    attributes,
    ...arrival.origin,
  };
}

/** Comes before anything that walks an event. */
export function checkNesting(sent: unknown, limits: Limits): void {
  if (nestsDeeperThan(sent, limits.nesting)) {
    throw limitExceeded('nesting', `The event nests deeper than the limit of ${limits.nesting}.`);
  }
}

export function checkSize(sent: unknown, limits: Limits): void {
  checkNesting(sent, limits);
  const bytes = Buffer.byteLength(JSON.stringify(sent) ?? '');
  if (bytes > limits.eventBytes) {
    const message = `The event is ${bytes} bytes, over the limit of ${limits.eventBytes}.`;
    throw limitExceeded('eventBytes', message);
  }
}

function typeOf(sent: Json | undefined): EventType {
  const type = typeof sent === 'string' ? eventTypeOf(sent) : undefined;
  if (type) return type;

  const problem = sent ? `${quote(sent)} is not an event type` : 'The event has no type';
  throw badInput('event', `${problem}. Set "event" to one of: ${EVENT_TYPES.join(', ')}.`);
}

function identifiersIn(sent: JsonObject): Activity['identifiers'] {
  const identifiers: Partial<Record<IdentifierKind, string>> = {};
  for (const kind of IDENTIFIER_KINDS) {
    const value = normalizeIdentifier(kind, sent[kind]);
    if (value !== undefined) identifiers[kind] = value;
  }
  return identifiers;
}

function noIdentifier(sent: JsonObject): Refusal {
  const unusable = IDENTIFIER_KINDS.find((kind) => sent[kind] !== undefined);
  const detail = unusable
    ? `${unusable} ${quote(sent[unusable])} identifies nobody.`
    : `Give one of: ${IDENTIFIER_KINDS.join(', ')}.`;
  return badInput(unusable ?? 'userId', `The event has no identifier. ${detail}`);
}

function messageIdOf(sent: Json | undefined): string | undefined {
  if (sent === undefined || sent === null || sent === '') return undefined;
  if (typeof sent !== 'object' && String(sent).length <= MESSAGE_ID_LENGTH_MAX) return String(sent);
  const message = `messageId must be text of at most ${MESSAGE_ID_LENGTH_MAX} characters.`;
  throw badInput('messageId', message);
}

function statedTime(sent: Json | undefined, zone: string): Instant | undefined {
  if (sent === undefined || sent === null) return undefined;

  const time = parseTime(sent, zone);
  if (time !== undefined && time < EARLIEST_TIME) {
    throw badInput('timestamp', `timestamp ${quote(sent)} is too long ago to be an event's time.`);
  }
  if (time !== undefined) return time;
  const expected = 'an ISO 8601 time, or seconds or milliseconds since 1970';
  throw badInput('timestamp', `timestamp must be ${expected}, not ${quote(sent)}.`);
}

/** Reads ISO 8601, or seconds or milliseconds since 1970. */
export function parseTime(sent: unknown, zone: string): Instant | undefined {
  if (typeof sent !== 'string' && typeof sent !== 'number') return undefined;

  const text = String(sent).trim();
  return parseEpochTime(text) ?? parseIsoTime(text, zone);
}
