// A row's id is a hash of what it says, so a total that goes back to an earlier value looks like a
// row that is stored already. It has to be said again.
import { type Activity, currencyOf } from '../activity/activity.ts';
import { IDENTIFIER_KINDS } from '../activity/schema.ts';
import { UNNAMED } from '../common/currency.ts';
import { isJsonObject, type JsonObject } from '../common/json.ts';
import { type Cells, latestIn } from '../profile/cells.ts';
import {
  currencyOfOrder,
  isCancellation,
  orderIdOf,
  orderIn,
  UNNUMBERED,
  withTrueType,
} from '../profile/orders.ts';
import { totalOf } from '../profile/purchases.ts';

export function statesTotal(activity: Activity): boolean {
  return (
    withTrueType(activity).type === 'purchase' &&
    orderIdOf(activity) !== UNNUMBERED &&
    !isCancellation(activity) &&
    totalOf(activity) !== undefined
  );
}

function agrees(row: Activity, total: unknown, currency: string): boolean {
  return totalOf(row) === total && [UNNAMED, currency].includes(currencyOf(row));
}

export function hasTotalOf(row: Activity, facts: Cells): boolean {
  const notes = orderIn(facts, orderIdOf(row));
  return agrees(row, latestIn(notes.get('total')), currencyOfOrder(notes));
}

/** Whether the row's own source last said otherwise. Another sender's correction stands. */
export function takesBackTotal(row: Activity, historyInLogOrder: readonly Activity[]): boolean {
  const last = historyInLogOrder.findLast(
    (each) =>
      each.source === row.source &&
      each.importId !== undefined &&
      each.time === row.time &&
      orderIdOf(each) === orderIdOf(row) &&
      statesTotal(each),
  );
  return last !== undefined && !agrees(row, totalOf(last), currencyOf(last));
}

/** Without the row's items, which would count again. */
export function totalAlone(event: JsonObject): JsonObject {
  const kept: readonly string[] = ['event', 'timestamp', ...IDENTIFIER_KINDS];
  const only = (object: JsonObject, keys: readonly string[]) =>
    Object.fromEntries(Object.entries(object).filter(([key]) => keys.includes(key)));
  const order = isJsonObject(event.transaction) ? event.transaction : {};
  return { ...only(event, kept), transaction: only(order, ['orderId', 'total', 'currency']) };
}
