import { type Activity, hasKnownTime, nameOf, textAt, valueAt } from '../activity/activity.ts';
import { CONSENT_CHANNELS, type ConsentChannel } from '../activity/schema.ts';
import { channelsAnswered, isUnproven, isVouchedFor } from '../activity/trust.ts';
import type { Instant } from '../common/time.ts';
import { type Cells, entriesIn, ledger, max, numberIn, type Recorder } from './cells.ts';

/**
 * `refused` is an opt-out. `granted` is a dated yes, trusted or proven, which alone can lift one.
 * `offered` is any other yes. `bounced`, and `reopened` which takes it back, belong to one address
 * rather than to the person.
 */
type Statement =
  `${ConsentChannel}.${'refused' | 'granted' | 'offered'}` | `email.${'bounced' | 'reopened'}`;

/** The latest time of each statement. It holds nothing personal, so it can outlive an erasure. */
export type ConsentRecord = Readonly<Partial<Record<Statement, Instant>>>;

export const CONSENT = 'consent';
/** The name of the custom event that takes back an address's bounce. It grants nothing. */
export const BOUNCE_RETRACTED = 'bounce-retracted';
const UNPROVEN_OPT_OUTS = 'unprovenOptOuts';

/** What the person said. */
export function consentStatedIn(activity: Activity): ConsentRecord | undefined {
  const stated = valueAt(activity.attributes, 'profile', 'consent');
  if (!stated) return undefined;

  const yes = isVouchedFor(activity) && hasKnownTime(activity) ? 'granted' : 'offered';
  const record: Partial<Record<Statement, Instant>> = {};
  for (const channel of CONSENT_CHANNELS) {
    const allowed = valueAt(stated, channel);
    if (typeof allowed === 'boolean')
      record[`${channel}.${allowed ? yes : 'refused'}`] = activity.time;
  }
  return record;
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
  for (const channel of isUnproven(activity) ? channelsAnswered(activity, false) : []) {
    record(UNPROVEN_OPT_OUTS, ledger(channel, max(activity.time, activity.time)));
  }
}

/** Whether the latest opt-out came with no proof that it was the person's own. */
export function isUnprovenOptOut(
  facts: Cells,
  record: ConsentRecord,
  channel: ConsentChannel,
): boolean {
  const at = record[`${channel}.refused`];
  return at !== undefined && numberIn(entriesIn(facts.get(UNPROVEN_OPT_OUTS)).get(channel)) === at;
}

export function consentIn(facts: Cells): ConsentRecord {
  return Object.fromEntries(
    [...entriesIn(facts.get(CONSENT))].map(([statement, cell]) => [statement, numberIn(cell)]),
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

/** Nothing, where the person has not said. */
export function isAllowed(record: ConsentRecord, channel: ConsentChannel): boolean | undefined {
  const never = Number.NEGATIVE_INFINITY;
  const granted = record[`${channel}.granted`] ?? never;
  const bounced = channel === 'email' ? (record['email.bounced'] ?? never) : never;
  const refused = Math.max(record[`${channel}.refused`] ?? never, bounced);

  if (refused !== never && refused >= granted) return false;
  return granted !== never || `${channel}.offered` in record ? true : undefined;
}

/** A later yes opens the address again. */
export function hasBounced(record: ConsentRecord): boolean {
  const bouncedAt = record['email.bounced'];
  return bouncedAt !== undefined && bouncedAt >= (record['email.granted'] ?? bouncedAt);
}

/** The opt-outs that still stand. A yes does not outlive an erasure. */
export function standingRefusals(record: ConsentRecord): ConsentRecord {
  const closed = CONSENT_CHANNELS.filter((channel) => isAllowed(record, channel) === false);
  const stands = (statement: string) =>
    closed.some((channel) => [`${channel}.refused`, `${channel}.bounced`].includes(statement));
  return Object.fromEntries(Object.entries(record).filter(([statement]) => stands(statement)));
}

/** What a person allows now. A channel on which they have said nothing is absent. */
export type Choices = Readonly<Partial<Record<ConsentChannel, boolean>>>;

export function choicesIn(record: ConsentRecord): Choices {
  const choices = CONSENT_CHANNELS.map((channel) => [channel, isAllowed(record, channel)]);
  return Object.fromEntries(choices.filter(([, allowed]) => allowed !== undefined));
}
