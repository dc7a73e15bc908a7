import {
  type Activity,
  hasKnownTime,
  itemsOf,
  numberAt,
  skuOf,
  valueAt,
} from '../activity/activity.ts';
import type { Instant } from '../common/time.ts';
import {
  type Cells,
  entriesIn,
  latest,
  latestIn,
  max,
  min,
  numberIn,
  type Recorder,
  type Stamp,
  setItem,
  sum,
} from './cells.ts';
import { fromUnits, toUnits } from './money.ts';
import {
  isCancellation,
  type Notes,
  orderIdOf,
  orderRecorder,
  ordersIn,
  UNNUMBERED,
} from './orders.ts';

/** The refund's amount is all that was refunded of its order so far. */
function isCumulative({ attributes }: Activity): boolean {
  return valueAt(attributes, 'transaction', 'cumulative') === true;
}

function amountOfItems(activity: Activity): number | undefined {
  const amounts = itemsOf(activity).flatMap((item) => {
    const value = numberAt(item, 'value');
    return value === undefined ? [] : [toUnits(value * (numberAt(item, 'quantity') ?? 1))];
  });
  return amounts.length > 0 ? amounts.reduce((total, amount) => total + amount) : undefined;
}

export function recordPurchases(
  activity: Activity,
  stamp: Stamp,
  position: string,
  record: Recorder,
): void {
  if (activity.type !== 'purchase' && activity.type !== 'refund') return;

  const { at } = stamp;
  const orderId = orderIdOf(activity);
  const note = orderRecorder(activity, position, record);
  const stated = numberAt(activity.attributes, 'transaction', 'total');
  const total = stated === undefined ? undefined : toUnits(stated);
  const amount = total ?? amountOfItems(activity);

  if (activity.type === 'refund') {
    if (amount === undefined) {
      if (orderId !== UNNUMBERED) note('refundedWhole', max(1, at));
    } else if (orderId !== UNNUMBERED && isCumulative(activity)) {
      note('refundedSoFar', max(Math.abs(amount), at));
    } else note('refunded', sum(Math.abs(amount), at));
    return;
  }
  if (isCancellation(activity)) {
    if (orderId !== UNNUMBERED) note('cancelled', max(1, at));
    return;
  }

  note('count', orderId === UNNUMBERED ? sum(1, at) : max(1, at));
  if (orderId !== UNNUMBERED && total !== undefined) note('total', latest(total, stamp));
  else if (amount !== undefined) note('amount', sum(amount, at));

  if (hasKnownTime(activity)) note('placed', min(at, at));
  for (const sku of itemsOf(activity).map(skuOf)) {
    if (sku !== undefined) note('skus', setItem(sku, at));
  }
}

export interface Purchases {
  readonly count?: number;
  readonly spent?: number;
  readonly refunded?: number;
  readonly first?: Instant;
  readonly last?: Instant;
}

function* standingOrders(facts: Cells): Iterable<[string, Notes]> {
  for (const [orderId, notes] of ordersIn(facts)) {
    if (!notes.has('cancelled')) yield [orderId, notes];
  }
}

function plus(total: number | undefined, value: number | undefined): number | undefined {
  return value === undefined ? total : (total ?? 0) + value;
}

/** A running total covers the single refunds that it knew of, so the two do not add up. */
function partRefunded(notes: Notes): number | undefined {
  const singly = numberIn(notes.get('refunded'));
  const soFar = numberIn(notes.get('refundedSoFar'));
  return soFar === undefined ? singly : Math.max(soFar, singly ?? 0);
}

export function purchasesOf(facts: Cells): Purchases {
  let count: number | undefined;
  let spent: number | undefined;
  let refunded: number | undefined;
  let first: Instant | undefined;
  let last: Instant | undefined;

  for (const [orderId, notes] of standingOrders(facts)) {
    const total = latestIn(notes.get('total'));
    const amount = typeof total === 'number' ? total : numberIn(notes.get('amount'));
    count = plus(count, numberIn(notes.get('count')));
    spent = plus(spent, amount);
    refunded = plus(refunded, notes.has('refundedWhole') ? amount : partRefunded(notes));

    const placed = notes.get('placed');
    const earliest = numberIn(placed);
    if (placed === undefined || earliest === undefined) continue;
    const newest = orderId === UNNUMBERED ? placed.at : earliest;
    first = Math.min(first ?? earliest, earliest);
    last = Math.max(last ?? newest, newest);
  }

  return {
    count,
    spent: spent === undefined ? undefined : fromUnits(spent),
    refunded: refunded === undefined ? undefined : fromUnits(refunded),
    first,
    last,
  };
}

/** The newest `valuesMax` of them. */
export function purchasedSkusOf(facts: Cells, valuesMax: number): string[] {
  const entries: Cells = new Map();
  for (const [, notes] of standingOrders(facts)) {
    for (const [sku, cell] of entriesIn(notes.get('skus'))) {
      if (cell.at >= (entries.get(sku)?.at ?? cell.at)) entries.set(sku, cell);
    }
  }
  return [...entriesIn({ op: 'table', at: 0, entries }, valuesMax).keys()];
}
