import { type Activity, hasKnownTime } from '../activity/activity.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { type Cells, combine } from '../profile/cells.ts';
import { fromUnits } from '../profile/money.ts';
import { orderIdOf, withTrueType } from '../profile/orders.ts';
import { recordPurchases } from '../profile/purchases.ts';
import { netOfOrder } from '../profile/spending.ts';
import type { Conversion } from './events.ts';
import { type DecisionRecord, hasOutcome, placementOf } from './record.ts';

export const CONVERSION_WINDOW_MS = 30 * DAY_MS;
/** How long after a decision an event from within its window may still arrive, as in an import. */
export const LOOKBACK_MS = 90 * DAY_MS;

/** A person who is taken through their history, one event at a time. */
export interface Replay {
  readonly steps: readonly Step[];
  /** As the steps taken so far leave them. */
  isMember(now: Instant): boolean;
}

export interface Step {
  readonly time: Instant;
  readonly position: string;
  readonly activity?: Activity;
  /** The decision that this event records. */
  readonly decisionId?: string;
  take(): void;
}

/** An event follows a decision only if it is both dated and recorded after it. */
export function timeOfStep(activity: Activity, recordedAt: Instant): Instant {
  return hasKnownTime(activity) ? Math.min(activity.time, recordedAt) : Number.MIN_SAFE_INTEGER;
}

function lastEntry(records: readonly DecisionRecord[]): Instant {
  return records.reduce((last, { enteredAt }) => Math.max(last, enteredAt ?? last), 0);
}

/** A person's decisions for one objective that can still convert. An entry closes those before it. */
export function openAmong(records: readonly DecisionRecord[], now: Instant): DecisionRecord[] {
  const since = Math.max(lastEntry(records), now - LOOKBACK_MS);
  return records.filter(({ at, enteredAt }) => enteredAt === null && at >= since);
}

/** The next entry into an audience that follows one of a person's open decisions. */
export function* findConversion(
  records: readonly DecisionRecord[],
  audienceId: string,
  replay: Replay,
  now: Instant,
): Generator<void, Conversion | undefined> {
  const open = new Map(openAmong(records, now).map((record) => [record.id, record]));
  const countedUpTo = lastEntry(records);
  const made: DecisionRecord[] = [];
  let wasMember = true;

  function conversionAt(time: Instant, cause?: Activity): Conversion | undefined {
    if (made.length === 0) return undefined;
    const before = wasMember;
    wasMember = replay.isMember(time);
    const credited = !before && wasMember && time > countedUpTo && toCredit(made, time);
    if (!credited) return undefined;
    return { ...placementOf(credited), audienceId, time, ...orderOf(cause, replay.steps) };
  }

  for (const { time, activity, decisionId, take } of replay.steps) {
    const byWaiting = conversionAt(time);
    if (byWaiting) return byWaiting;

    take();
    const byEvent = conversionAt(time, activity);
    if (byEvent) return byEvent;

    const decision = open.get(decisionId ?? '');
    if (decision && made.push(decision) === 1) wasMember = replay.isMember(time);
    yield;
  }
  return conversionAt(now);
}

/** The latest, unless one of its stage has a `convert`: that is the same conversion, told twice. */
function toCredit(made: readonly DecisionRecord[], time: Instant): DecisionRecord | undefined {
  const recent = made.filter(({ at }) => time - at <= CONVERSION_WINDOW_MS);
  const latest = recent.at(-1);
  const ofStage = recent.filter(({ stageId }) => stageId === latest?.stageId);
  return ofStage.findLast((record) => hasOutcome(record, 'convert')) ?? latest;
}

/** An order may come as several events, one for each line. */
function orderOf(
  cause: Activity | undefined,
  steps: readonly Step[],
): Pick<Conversion, 'value' | 'currency' | 'orderId'> {
  if (!cause || withTrueType(cause).type !== 'purchase') return {};
  const orderId = orderIdOf(cause) || undefined;

  const facts: Cells = new Map();
  for (const { activity, time, position } of steps) {
    if (!activity || (activity !== cause && orderIdOf(activity) !== orderId)) continue;
    recordPurchases(activity, time, position, (name, cell) => combine(facts, name, cell, 1));
  }
  const [currency, units] = [...(netOfOrder(facts, orderIdOf(cause)) ?? [])][0] ?? [];
  return { value: units && fromUnits(units), currency: currency || undefined, orderId };
}
