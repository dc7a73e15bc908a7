import { type Activity, hasKnownTime, nameOf, textAt, valueAt } from '../activity/activity.ts';
import { answersIn, keysAnswered } from '../activity/answers.ts';
import { CONSENT_CHANNELS, PAUSED_UNTIL } from '../activity/schema.ts';
import { isUnproven, isVouchedFor } from '../activity/trust.ts';
import { type Instant, parseIsoTime } from '../common/time.ts';
import { type Cells, entriesIn, ledger, max, numberIn, type Recorder } from './cells.ts';

const PAUSED = 'email.paused.';

/**
 * The latest time of each statement. It holds nothing personal, so it can outlive an erasure.
 *
 * For a key, which is a channel or a topic's slug, `<key>.refused` is an opt-out. `<key>.granted` is
 * a dated yes, trusted or proven, which alone can lift one. `<key>.offered` is any other yes.
 * `email.bounced`, and `email.reopened` which takes it back, belong to one address rather than to
 * the person. `email.paused.<end>` stands unless `email.resumed` is later. An admin's
 * `email.lifted` voids each yes and no up to its time, after which only a grant is a yes.
 */
export type ConsentRecord = Readonly<Record<string, Instant>>;

export const CONSENT = 'consent';
/** The name of the custom event that takes back an address's bounce. It grants nothing. */
export const BOUNCE_RETRACTED = 'bounce-retracted';
const UNPROVEN_OPT_OUTS = 'unprovenOptOuts';

/** Whether a yes in it can lift an opt-out. */
function mayGrant(activity: Activity): boolean {
  return (isVouchedFor(activity) || activity.byLink === true) && hasKnownTime(activity);
}

/** What the person said. */
export function consentStatedIn(activity: Activity): ConsentRecord | undefined {
  if (activity.liftsOptOutOf !== undefined) return { 'email.lifted': activity.liftsOptOutOf };
  if (!valueAt(activity.attributes, 'profile', 'consent')) return undefined;

  const yes = mayGrant(activity) ? 'granted' : 'offered';
  const record: Record<string, Instant> = pauseStatedIn(activity);
  for (const [key, allowed] of answersIn(activity.attributes)) {
    if (allowed && activity.unconfirmed?.includes(key)) continue;
    record[`${key}.${allowed ? yes : 'refused'}`] = activity.time;
  }
  return record;
}

/** Whoever may lift an opt-out replaces earlier pauses, or ends them with `null`. */
function pauseStatedIn(activity: Activity): ConsentRecord {
  const stated = valueAt(activity.attributes, 'profile', 'consent', PAUSED_UNTIL);
  const end = typeof stated === 'string' ? parseIsoTime(stated, activity.zone ?? 'UTC') : undefined;
  if ((stated !== null && end === undefined) || isUnproven(activity)) return {};

  return {
    ...(mayGrant(activity) && { 'email.resumed': activity.time }),
    ...(end !== undefined && { [PAUSED + end]: activity.time }),
  };
}

function isStandingPause(record: ConsentRecord, [statement, at]: [string, Instant]): boolean {
  return statement.startsWith(PAUSED) && at >= (record['email.resumed'] ?? at);
}

/** When their pause of marketing mail ends, which may be in the past. */
export function pauseEndIn(record: ConsentRecord): Instant | undefined {
  const pauses = Object.entries(record).filter((each) => isStandingPause(record, each));
  const ends = pauses.map(([statement]) => Number(statement.slice(PAUSED.length)));
  return ends.length > 0 ? Math.max(...ends) : undefined;
}

/** When they last asked for a pause, or 0. */
export function lastPausedAt(record: ConsentRecord): Instant {
  const pauses = Object.entries(record).filter(([statement]) => statement.startsWith(PAUSED));
  return Math.max(0, ...pauses.map(([, at]) => at));
}

/** An opt-out, a bounce or a pause, as opposed to what lifts one. */
export function isRefusal(statement: string): boolean {
  return /\.(refused|bounced)$/.test(statement) || statement.startsWith(PAUSED);
}

function keyIn(statement: string): string {
  return statement.slice(0, statement.indexOf('.'));
}

/** How providers name a bounce for good: `HardBounce`, `Permanent`, `invalid_email`, `bounce`. */
const HARD_BOUNCE = /hard|permanent|invalid|bad.?(email|address|domain|mailbox)|^bounced?$/i;

/** A bounce is taken as hard unless it says otherwise: mailing a dead address costs more. */
export function hardBounceIn(activity: Activity): ConsentRecord | undefined {
  if (activity.untrusted) return undefined;
  if (nameOf(activity) === BOUNCE_RETRACTED) return { 'email.reopened': activity.time };
  if (activity.type !== 'bounce') return undefined;
  const type = textAt(activity.attributes, 'bounce', 'type') ?? 'hard';
  return HARD_BOUNCE.test(type) ? { 'email.bounced': activity.time } : undefined;
}

export function recordConsent(activity: Activity, record: Recorder): void {
  for (const [statement, at] of Object.entries(consentStatedIn(activity) ?? {})) {
    record(CONSENT, ledger(statement, max(at, at)));
  }
  for (const key of isUnproven(activity) ? keysAnswered(activity.attributes, false) : []) {
    record(UNPROVEN_OPT_OUTS, ledger(key, max(activity.time, activity.time)));
  }
}

/** Whether the latest opt-out came with no proof that it was the person's own. */
export function isUnprovenOptOut(facts: Cells, record: ConsentRecord, key: string): boolean {
  const at = record[`${key}.refused`];
  return at !== undefined && numberIn(entriesIn(facts.get(UNPROVEN_OPT_OUTS)).get(key)) === at;
}

export function consentIn(facts: Cells): ConsentRecord {
  return Object.fromEntries(
    [...entriesIn(facts.get(CONSENT))].map(([statement, cell]) => [statement, cell.at]),
  );
}

export function joinConsent(records: readonly (ConsentRecord | undefined)[]): ConsentRecord {
  const joined = new Map<string, Instant>();
  for (const [statement, at] of records.flatMap((record) => Object.entries(record ?? {}))) {
    joined.set(statement, Math.max(at, joined.get(statement) ?? at));
  }

  const reopenedAt = joined.get('email.reopened');
  const isRetracted = reopenedAt !== undefined && reopenedAt >= (joined.get('email.bounced') ?? 0);
  if (isRetracted) joined.delete('email.bounced');
  return Object.fromEntries(joined);
}

/** The part that is the person's, and holds at any address of theirs. */
export function withoutBounces(record: ConsentRecord = {}): ConsentRecord {
  const { 'email.bounced': _bounced, 'email.reopened': _reopened, ...said } = record;
  return said;
}

/** When they last said it, unless a lift has voided that. */
export function statedAt(
  record: ConsentRecord,
  key: string,
  what: 'granted' | 'offered' | 'refused',
) {
  const [at, lifted] = [record[`${key}.${what}`], record[`${key}.lifted`]];
  if (at === undefined || lifted === undefined) return at;
  return what !== 'offered' && at > lifted ? at : undefined;
}

/** Nothing, where the person has not said. */
export function isAllowed(record: ConsentRecord, key: string): boolean | undefined {
  const granted = statedAt(record, key, 'granted');
  const refused = statedAt(record, key, 'refused');

  if (key === 'email' && hasBounced(record)) return false;
  if (refused !== undefined && refused >= (granted ?? refused)) return false;
  return (granted ?? statedAt(record, key, 'offered')) === undefined ? undefined : true;
}

/** A later yes opens the address again. */
export function hasBounced(record: ConsentRecord): boolean {
  const bouncedAt = record['email.bounced'];
  return bouncedAt !== undefined && bouncedAt >= (record['email.granted'] ?? bouncedAt);
}

/** The opt-outs and pauses that still stand. A yes does not outlive an erasure. */
export function standingRefusals(record: ConsentRecord): ConsentRecord {
  const stands = ([statement, at]: [string, Instant]) =>
    statement.startsWith(PAUSED)
      ? isStandingPause(record, [statement, at])
      : isRefusal(statement) && isAllowed(record, keyIn(statement)) === false;
  return Object.fromEntries(Object.entries(record).filter(stands));
}

/** What a person allows now, by channel or topic. One on which they have said nothing is absent. */
export type Choices = Readonly<Partial<Record<string, boolean>>>;

export function choicesIn(record: ConsentRecord): Choices {
  const said = Object.keys(record).map(keyIn).sort();
  const keys = new Set([...CONSENT_CHANNELS.filter((channel) => said.includes(channel)), ...said]);
  const choices = [...keys].map((key) => [key, isAllowed(record, key)]);
  return Object.fromEntries(choices.filter(([, allowed]) => allowed !== undefined));
}
