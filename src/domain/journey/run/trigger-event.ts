// The event that started a run, as its branches and its templates see it.
import { type Activity, itemsOf, nameOf } from '../../activity/activity.ts';
import { deepMerge, isJsonObject, type JsonObject } from '../../common/json.ts';
import { toIso } from '../../common/time.ts';
import { isEvent } from '../../log/events.ts';
import type { Statement } from '../../profile/fold.ts';
import { believedPurchases, summarizeOrder, withLines } from '../../profile/order-summary.ts';
import { orderIdOf, withTrueType } from '../../profile/orders.ts';
import type { Profile } from '../../profile/profile.ts';
import { type PersonEvent, statementIn } from '../../profile/record-event.ts';
import { inLogOrder } from '../../profile/replay.ts';
import type { RunTrigger } from './events.ts';
import { type LoggedActivity, refOf } from './signal.ts';

export type LoggedEvent = PersonEvent & Pick<LoggedActivity, 'metadata'>;

/** The trigger event, or all that count of its order, in log order. */
export function triggerStatements(
  { eventRef, eventType, orderId }: RunTrigger,
  profile: Profile,
  events: readonly LoggedEvent[],
): Statement[] {
  const ofType = events
    .flatMap((event) => (isEvent(event, 'ActivityRecorded') ? event : []))
    .filter(({ data }) => withTrueType(data).type === eventType)
    .sort(inLogOrder);

  if (orderId === undefined) {
    const event = ofType.findLast((each) => refOf(each) === eventRef);
    return event ? [statementIn(event, profile)] : [];
  }
  const ofOrder = ofType.filter(({ data }) => orderIdOf(data) === orderId);
  const believed = believedPurchases(
    ofOrder.map(({ data }) => data),
    profile.facts,
  );
  return ofOrder
    .filter(({ data }) => believed.includes(data))
    .map((each) => statementIn(each, profile));
}

/**
 * Liquid's `event`. `reword` takes out what a message may not show. An order has the lines of all its
 * events, and the total that the person's fields count.
 */
export function eventVariable(
  statements: readonly Statement[],
  { facts }: Profile,
  reword: (statement: Statement) => Statement,
  complete: (items: readonly JsonObject[]) => JsonObject[],
): JsonObject | undefined {
  const sent = statements.map(({ activity }) => activity);
  const [first, ...rest] = sent;
  const worded = new Map(statements.map((each) => [each.activity, reword(each).activity]));
  const wordingOf = (activity: Activity) => worded.get(activity) ?? activity;
  if (!first) return undefined;

  const attributes = sent.map((each) => wordingOf(each).attributes).reduce(deepMerge);
  const items = complete(withLines(sent).map(wordingOf).flatMap(itemsOf));
  const { total } = first.type === 'purchase' ? summarizeOrder([first, ...rest], facts) : {};
  const transaction = isJsonObject(attributes.transaction) ? attributes.transaction : {};

  return {
    ...attributes,
    ...(total !== undefined && { transaction: { ...transaction, total } }),
    event: first.type,
    name: nameOf(wordingOf(first)),
    timestamp: toIso(first.time),
    item: items[0] ?? null,
    items,
  };
}
