// A person's events as reports count them. What is believed, and what an order comes to, is asked
// of the code that folds profiles, so that the two agree.
import { type Activity, hasKnownTime, nameOf } from '../activity/activity.ts';
import { isUnproven, lastingKindsOf } from '../activity/trust.ts';
import type { Instant } from '../common/time.ts';
import { isEvent } from '../log/events.ts';
import { type Cells, combine, numberIn } from '../profile/cells.ts';
import { isCounted } from '../profile/fold.ts';
import {
  browserOrderIn,
  isBelieved,
  isCancellation,
  isCancelled,
  isOfOrder,
  orderIdOf,
  orderIn,
  UNNUMBERED,
  undoesOrder,
  withTrueType,
} from '../profile/orders.ts';
import { recordPurchases } from '../profile/purchases.ts';
import type { ActivityEvent, PersonEvent } from '../profile/record-event.ts';
import { amountOfOrder, netOf } from '../profile/spending.ts';
import { believedPart, type Standing } from '../profile/standing.ts';
import { RUN } from '../rules/did/senders.ts';

export const RUN_ENDED = 'run-ended';

/** What a filter can read of an activity. */
export type Said = Pick<
  Activity,
  'type' | 'source' | 'time' | 'zone' | 'identifiers' | 'attributes'
>;

export interface EventRow {
  /**
   * - `activity`: one event, or all the lines of one order.
   * - `amount`: revenue that is no event, such as what a refund takes from its order.
   * - `record`: a delivery, an open, a click or a run, from Baton's own records.
   * - `void`: an order that counts nowhere. It is kept so that a later word on it is noticed.
   */
  readonly kind: 'activity' | 'amount' | 'record' | 'void';
  readonly type?: string;
  readonly name?: string;
  readonly time?: Instant;
  readonly statements?: readonly Said[];
  readonly orderId?: string;
  readonly currency?: string;
  readonly units?: number;
  /** Of a record: the experience, or the journey of a run. */
  readonly sender?: string;
  readonly runId?: string;
}

interface Stated {
  readonly activity: Activity;
  readonly position: string;
}

/** Whether an activity's rows can differ with its standing, which takes the profile to tell. */
function restsOnStanding(activity: Activity): boolean {
  const { profile, subscription } = activity.attributes;
  const isDoubted = isUnproven(activity) || lastingKindsOf(activity).length === 0;
  return (
    isDoubted && (profile !== undefined || subscription !== undefined || undoesOrder(activity))
  );
}

/** The events are one person's, oldest first, with all that was said of each of their orders. */
export function* rowsOf(
  events: readonly PersonEvent[],
  standingOf: (event: ActivityEvent) => Standing,
): Iterable<EventRow> {
  const orders = new Map<string, Stated[]>();

  for (const event of events) {
    if (!isEvent(event, 'ActivityRecorded')) {
      const record = recordOf(event);
      if (record) yield record;
      continue;
    }
    const standing = restsOnStanding(event.data) ? standingOf(event) : 'VOUCHED';
    const activity = believedPart(withTrueType(event.data), standing);
    if (!isCounted({ activity, standing })) continue;

    const stated = { activity, position: event.position };
    if (!isOfOrder(activity)) yield rowOf([activity], timeOf(activity));
    else if (orderIdOf(activity) === UNNUMBERED) yield* orderRows(UNNUMBERED, [stated]);
    else addTo(orders, orderIdOf(activity), stated);
  }
  for (const [orderId, stated] of orders) yield* orderRows(orderId, stated);
}

export function recordOf(event: PersonEvent): EventRow | undefined {
  const record = { kind: 'record', time: event.metadata.at } as const;

  if (isEvent(event, 'ExperienceDelivered')) {
    return { ...record, name: 'delivered', sender: event.data.experienceId };
  }
  if (isEvent(event, 'OutcomeRecorded')) {
    const { outcome, experienceId, time = record.time } = event.data;
    if (outcome !== 'open' && outcome !== 'click') return undefined;
    return { ...record, name: outcome, sender: experienceId, time };
  }
  if (isEvent(event, 'RunStarted')) {
    return { ...record, name: RUN, sender: event.data.journeyId, runId: event.data.runId };
  }
  return isEvent(event, 'RunEnded')
    ? { ...record, name: RUN_ENDED, runId: event.data.runId }
    : undefined;
}

function addTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

function timeOf(activity: Activity): Instant | undefined {
  return hasKnownTime(activity) ? activity.time : undefined;
}

function saidIn({ type, source, time, zone, identifiers, attributes }: Activity): Said {
  return { type, source, time, zone, identifiers, attributes };
}

function rowOf(activities: readonly Activity[], time?: Instant, orderId?: string): EventRow {
  const first = activities[0] as Activity;
  const statements = activities.map(saidIn);
  return { kind: 'activity', type: first.type, name: nameOf(first), time, statements, orderId };
}

function noted(stated: readonly Stated[], facts: Cells = new Map()): Cells {
  for (const { activity, position } of stated) {
    recordPurchases(activity, activity.time, position, (name, cell) =>
      combine(facts, name, cell, Number.POSITIVE_INFINITY),
    );
  }
  return facts;
}

function* orderRows(id: string, all: readonly Stated[]): Iterable<EventRow> {
  const orderId = id === UNNUMBERED ? undefined : id;
  const facts = noted(all);
  const notes = orderIn(facts, id);
  const believed = all.filter(({ activity }) => {
    const word = browserOrderIn(activity);
    return word === undefined || isBelieved(word, facts);
  });
  const purchases = believed.filter(({ activity }) => activity.type === 'purchase');
  const refunds = believed.filter(({ activity }) => activity.type === 'refund');
  const lines = purchases.map(({ activity }) => activity).filter((each) => !isCancellation(each));

  if (isCancelled(notes) || lines.length + refunds.length === 0) {
    if (orderId !== undefined) yield { kind: 'void', orderId };
    return;
  }

  const order = lines.length > 0 ? rowOf(lines, numberIn(notes.get('placed')), orderId) : undefined;
  if (order) {
    const [[currency, units] = [], ...others] = amountOfOrder(notes);
    yield { ...order, currency, units };
    for (const [currency, units] of others) yield { ...order, kind: 'amount', currency, units };
  }
  if (refunds.length > 0) yield* refundRows(id, refunds, noted(purchases), order);
}

/**
 * Each refund takes what it changes in the order's worth, so a running total or a repeated refund
 * is not taken twice. That amount bears the order's values, so that it follows a filter on them.
 */
function* refundRows(id: string, refunds: readonly Stated[], facts: Cells, order?: EventRow) {
  const byTime = new Map<Instant, Stated[]>();
  for (const refund of refunds) addTo(byTime, refund.activity.time, refund);
  let before = netOf(orderIn(facts, id));

  for (const [, lines] of [...byTime].sort(([a], [b]) => a - b)) {
    const activities = lines.map(({ activity }) => activity);
    const time = activities.map(timeOf).find((each) => each !== undefined);
    const refund = rowOf(activities, time, id === UNNUMBERED ? undefined : id);
    yield refund;

    const after = netOf(orderIn(noted(lines, facts), id));
    const taken = { ...(order ?? refund), kind: 'amount', name: 'purchase', time } as const;
    for (const [currency, units] of before.addAll(after, -1)) {
      if (units !== 0) yield { ...taken, currency, units: -units };
    }
    before = after;
  }
}
