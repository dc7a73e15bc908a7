// Which of a person's triggers have yet to be answered, with a run or with a decline.

import { dayIn } from '../../common/calendar-day.ts';
import type { Instant } from '../../common/time.ts';
import { zoneOf } from '../../message/quiet-hours.ts';
import { EXPIRY_MS } from '../../message/send.ts';
import { UNVOUCHED } from '../../profile/fold.ts';
import type { AudienceEntry } from '../../trigger/review.ts';
import { type EventMatch, isMatch } from '../event-match.ts';
import type { DateTrigger, Journey, Trigger, Version } from '../journey.ts';
import { isSameDate, nextOccurrence } from './dates.ts';
import type { Pending } from './pending.ts';
import { pendingNews } from './product-news.ts';
import { keyOfSignal, type Signal } from './signal.ts';
import { type RunSituation, signalNamed } from './situation.ts';

const ORDER_KEY = 'transaction.orderId';

/** Oldest first. A trigger that has waited as long as a message may is let go. */
export async function pendingTriggers(
  situation: RunSituation,
  version: Version,
): Promise<Pending[]> {
  const { trigger } = version;
  if (trigger.kind === 'event') {
    return Promise.all(
      pendingEvents(situation).map((each) => recheck(each, trigger.match, situation)),
    );
  }

  if (trigger.kind === 'product') return pendingNews(situation);

  const pending = await (trigger.kind === 'date'
    ? dueDate(situation, trigger)
    : latestEntry(situation, version, trigger));
  return pending ? [pending] : [];
}

/** When the last trigger event that waits for a pause to end will be too old. */
export function pausedTriggerExpiry(situation: RunSituation): Instant | undefined {
  const last = situation.journey.status === 'PAUSED' ? pendingEvents(situation).at(-1) : undefined;
  return last && last.trigger.at + EXPIRY_MS + 1;
}

/** One that waited out a pause may have been matched by a trigger that has been changed since. */
async function recheck(
  pending: Pending,
  match: EventMatch,
  situation: RunSituation,
): Promise<Pending> {
  if (pending.obstacle || (pending.position ?? '') > (situation.opening?.position ?? ''))
    return pending;
  const activities = await situation.triggerEvents(pending.trigger);
  const stillMatches = activities.some((activity) => isMatch(match, activity));
  return stillMatches ? pending : { ...pending, obstacle: 'TRIGGER_CHANGED' };
}

function pendingEvents(situation: RunSituation): Pending[] {
  const { journey, opening, person, runs, declines, signals } = situation;
  const starting = signals.filter(
    ({ starts, position, at }) =>
      starts.some(({ journeyId }) => journeyId === journey.id) &&
      position > (opening?.running.position ?? '') &&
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
    .map((signal) => pendingFor(signal, journey));
}

export function pendingFor(signal: Signal, { id, published }: Journey): Pending {
  const { key: path = null, isOnce } =
    signal.starts.find(({ journeyId }) => journeyId === id) ?? {};
  const { ref, owner, position, at, time, eventType, importId, untrusted, unproven, orderId } =
    signal;
  // A purchase with no id is an order of its own.
  const isOwnOrder = path === ORDER_KEY && eventType === 'purchase';
  const key = keyOfSignal(signal, path) || (isOwnOrder ? `#${ref}` : '');

  const event = { eventRef: ref, eventType, importId, untrusted, unproven, orderId };
  const trigger = { cause: 'EVENT', key, at, time, ...event } as const;
  return {
    owner,
    position,
    trigger,
    isOnce,
    obstacle: path === published?.key ? undefined : 'TRIGGER_CHANGED',
  };
}

function lastAnswerAt({ runs, declines }: RunSituation): Instant {
  const answers = [...runs, ...declines];
  return answers.reduce(
    (last, { trigger }) => Math.max(last, trigger.at),
    Number.NEGATIVE_INFINITY,
  );
}

async function latestEntry(
  situation: RunSituation,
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
export function upcomingDate(situation: RunSituation, trigger: DateTrigger) {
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
async function dueDate(
  situation: RunSituation,
  trigger: DateTrigger,
): Promise<Pending | undefined> {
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
