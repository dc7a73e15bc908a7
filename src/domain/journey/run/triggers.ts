// Which of a person's triggers have yet to be answered, with a run or with a decline.
import type { Instant } from '../../common/time.ts';
import { zoneOf } from '../../message/quiet-hours.ts';
import { EXPIRY_MS } from '../../message/send.ts';
import { UNVOUCHED } from '../../profile/fold.ts';
import type { AudienceEntry } from '../../trigger/review.ts';
import type { DateTrigger, Trigger, Version } from '../journey.ts';
import { dayIn, isSameDate, nextOccurrence } from './dates.ts';
import type { DeclineCode, RunTrigger } from './events.ts';
import { keyOfSignal, type Signal } from './signal.ts';
import { type Situation, signalNamed } from './situation.ts';

const ORDER_KEY = 'transaction.orderId';

export interface Pending {
  readonly trigger: RunTrigger;
  /** The profile id to file the answer under. */
  readonly owner: string;
  /** That of a trigger event. */
  readonly position?: string;
  readonly obstacle?: DeclineCode;
}

/** Oldest first. A trigger that has waited as long as a message may is let go. */
export async function pendingTriggers(situation: Situation, version: Version): Promise<Pending[]> {
  const { trigger } = version;
  if (trigger.kind === 'event') return pendingEvents(situation, version);

  const pending = await (trigger.kind === 'date'
    ? dueDate(situation, trigger)
    : latestEntry(situation, version, trigger));
  return pending ? [pending] : [];
}

/** When the last trigger event that waits for a pause to end will be too old. */
export function pausedTriggerExpiry(situation: Situation): Instant | undefined {
  const { status, published } = situation.journey;
  const last =
    status === 'PAUSED' && published ? pendingEvents(situation, published).at(-1) : undefined;
  return last && last.trigger.at + EXPIRY_MS + 1;
}

function pendingEvents(situation: Situation, version: Version): Pending[] {
  const { journey, opening, person, runs, declines, signals } = situation;
  const starting = signals.filter(
    ({ starts, position, at }) =>
      starts.includes(journey.id) &&
      position > (opening?.position ?? '') &&
      person.now - at <= EXPIRY_MS,
  );
  if (starting.length === 0) return [];

  const answeredUpTo = new Map<string, string>();
  for (const { owner, trigger } of [...runs, ...declines]) {
    const isRecent = person.now - trigger.at <= EXPIRY_MS;
    const position = (isRecent && signalNamed(situation, trigger.eventRef)?.position) || '';
    if (position > (answeredUpTo.get(owner) ?? '')) answeredUpTo.set(owner, position);
  }
  return starting
    .filter(({ owner, position }) => position > (answeredUpTo.get(owner) ?? ''))
    .map((signal) => pendingFor(signal, version));
}

export function pendingFor(signal: Signal, version: Version): Pending {
  const { ref, owner, position, at, time, eventType, importId, untrusted, unproven, orderId } =
    signal;
  // A purchase with no id is an order of its own.
  const isOwnOrder = version.key === ORDER_KEY && eventType === 'purchase';
  const key = keyOfSignal(signal, version.key) || (isOwnOrder ? `#${ref}` : '');

  const event = { eventRef: ref, eventType, importId, untrusted, unproven, orderId };
  return { owner, position, trigger: { cause: 'EVENT', key, at, time, ...event } };
}

function lastAnswerAt({ runs, declines }: Situation): Instant {
  const answers = [...runs, ...declines];
  return answers.reduce(
    (last, { trigger }) => Math.max(last, trigger.at),
    Number.NEGATIVE_INFINITY,
  );
}

async function latestEntry(
  situation: Situation,
  { reentry }: Version,
  { audienceId, includeCurrent }: Trigger & { kind: 'audience' },
): Promise<Pending | undefined> {
  const { person, opening, runs, signals } = situation;
  const isSpent = reentry === 'NEVER' && runs.length > 0;
  if (!opening || isSpent || !person.isMember(audienceId)) return undefined;

  const interval = await situation.interval();
  const opened: AudienceEntry = { cause: 'OPENING', at: opening.at, position: opening.position };
  const entry = interval?.entry ?? (interval && includeCurrent ? opened : undefined);
  if (!entry || entry.heldBack) return undefined;

  const { position, ...cause } = entry;
  const { at } = cause;
  if (at <= lastAnswerAt(situation) || person.now - at > EXPIRY_MS) return undefined;

  const eventRef = signals.findLast((each) => each.at >= at && each.position <= position)?.ref;
  const trigger = { ...cause, key: '', time: interval?.time ?? at, eventRef };
  return { owner: person.profile.id, trigger };
}

/** The next time that the person's date comes round, which may be a little in the past. */
export function upcomingDate(situation: Situation, trigger: DateTrigger) {
  const { person, opening, catalog } = situation;
  const { timeZone } = catalog.settings;
  const date = dayIn(person.field(trigger.field), timeZone);
  if (date === undefined || !opening) return undefined;

  const from = Math.max(opening.at, person.now - EXPIRY_MS, lastAnswerAt(situation) + 1);
  const zone = zoneOf(person, timeZone);
  const next = nextOccurrence(trigger, date, zone, from);
  // A person who moves to another zone does not have the same day twice.
  const isRepeat = next && situation.runs.some((run) => run.trigger.key === next.day);
  const occurrence = isRepeat ? nextOccurrence(trigger, date, zone, next.at + 1) : next;
  return occurrence && { ...occurrence, date };
}

/** A date counts only if Baton had it when its time came, so that an import sets off nothing. */
async function dueDate(situation: Situation, trigger: DateTrigger): Promise<Pending | undefined> {
  const { person, catalog } = situation;
  const occurrence = upcomingDate(situation, trigger);
  if (!occurrence || occurrence.at > person.now) return undefined;

  const { day, at, date } = occurrence;
  const wasKnown = async (which: 'all' | 'proven') => {
    const then = await situation.personAsOf(at, which);
    return isSameDate(trigger, date, dayIn(then.field(trigger.field), catalog.settings.timeZone));
  };
  const obstacle = (await wasKnown('all')) ? undefined : 'DATE_CAME_LATE';
  const isProven = !person.profile.facts.has(UNVOUCHED) || (await wasKnown('proven'));

  const unproven = isProven ? undefined : true;
  const cause = { cause: 'TIME', key: day, at, time: at, date, unproven } as const;
  return { owner: person.profile.id, trigger: cause, obstacle };
}
