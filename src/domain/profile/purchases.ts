// What each purchase and refund notes on its order.
import {
  type Activity,
  currencyOf,
  hasKnownTime,
  itemsOf,
  numberAt,
  skuOf,
  valueAt,
} from '../activity/activity.ts';
import { UNNAMED } from '../common/currency.ts';
import type { Instant } from '../common/time.ts';
import { type Cell, latest, ledger, max, min, type Recorder, setItem, sum } from './cells.ts';
import { amountOfItems, toUnits } from './money.ts';
import {
  isCancellation,
  isOfOrder,
  orderIdOf,
  orderRecorder,
  UNNUMBERED,
  withTrueType,
} from './orders.ts';
import { type Amount, LOGGED, loggedAt, SINGLE_ORDERS, singleOrder } from './placed-orders.ts';

/** The refund's amount is all that was refunded of its order so far. */
function isCumulative({ attributes }: Activity): boolean {
  return valueAt(attributes, 'transaction', 'cumulative') === true;
}

export function totalOf({ attributes }: Activity): number | undefined {
  const stated = numberAt(attributes, 'transaction', 'total');
  return stated === undefined ? undefined : toUnits(stated);
}

function inCurrencyOf(activity: Activity, cell: Cell): Cell {
  return ledger(currencyOf(activity), cell);
}

export function recordPurchases(
  sent: Activity,
  at: Instant,
  position: string,
  record: Recorder,
): void {
  if (!isOfOrder(sent)) return;

  const activity = withTrueType(sent);
  const note = orderRecorder(activity, position, record);
  if (activity.type === 'refund') noteRefund(activity, at, note);
  else if (orderIdOf(activity) === UNNUMBERED) noteUnnumbered(activity, at, position, note);
  else noteNumbered(activity, at, position, note);
}

function noteRefund(refund: ReturnType<typeof withTrueType>, at: Instant, note: Recorder): void {
  const isNumbered = orderIdOf(refund) !== UNNUMBERED;
  const total = totalOf(refund);
  const amount = total ?? amountOfItems(refund);
  if (amount === undefined) {
    if (!isNumbered || refund.isCreditNote) return;
    const skus = itemsOf(refund).flatMap((item) => skuOf(item) ?? []);
    for (const sku of skus) note('returned', setItem(sku, at));
    if (skus.length === 0) note('refundedWhole', max(1, at));
    return;
  }

  const units = Math.abs(amount);
  if (isNumbered && isCumulative(refund)) {
    note('refundedSoFar', inCurrencyOf(refund, max(units, at)));
  } else if (isNumbered && refund.isCreditNote && total !== undefined) {
    // Each of its lines may repeat its total.
    note('credited', inCurrencyOf(refund, ledger(`${at} ${units}`, max(units, at))));
  } else note('refunded', inCurrencyOf(refund, sum(units, at)));
}

function noteUnnumbered(order: Activity, at: Instant, position: string, note: Recorder): void {
  if (isCancellation(order)) return;

  note('count', sum(1, at));
  const amount = totalOf(order) ?? amountOfItems(order);
  if (hasKnownTime(order)) {
    note('dated', sum(1, at));
    const priced = amount === undefined ? null : ([currencyOf(order), amount] satisfies Amount);
    note(SINGLE_ORDERS, singleOrder(at, position, priced));
  }
  if (amount !== undefined) {
    note('amount', inCurrencyOf(order, sum(amount, at)));
    note('priced', inCurrencyOf(order, sum(1, at)));
  }
  notePlacing(order, at, note);
}

function noteNumbered(order: Activity, at: Instant, position: string, note: Recorder): void {
  // Of two statements with one time, the later logged wins.
  const stamp = { at, order: position };
  const cancelled = valueAt(order.attributes, 'transaction', 'cancelled');
  if (cancelled === true || (cancelled === false && !order.untrusted)) {
    note('cancelled', latest(cancelled, stamp));
  }
  if (cancelled === true) return;

  note('count', max(1, at));
  note(LOGGED, loggedAt(position));
  if (currencyOf(order) !== UNNAMED) note('currency', latest(currencyOf(order), stamp));
  const [total, amount] = [totalOf(order), amountOfItems(order)];
  if (total !== undefined) note('total', latest(total, stamp));
  else if (amount !== undefined) note('amount', inCurrencyOf(order, sum(amount, at)));
  notePlacing(order, at, note);
}

function notePlacing(order: Activity, at: Instant, note: Recorder): void {
  if (hasKnownTime(order)) note('placed', min(at, at));
  for (const sku of itemsOf(order).map(skuOf)) {
    if (sku !== undefined) note('skus', setItem(sku, at));
  }
}
