// One order as a reader thinks of it, however many events told of it.
import {
  type Activity,
  currencyOf,
  itemsOf,
  numberAt,
  skuOf,
  textAt,
} from '../activity/activity.ts';
import type { Cells } from './cells.ts';
import { amountOfItems, fromUnits } from './money.ts';
import {
  browserOrderIn,
  isBelieved,
  isCancellation,
  isCancelled,
  orderIdOf,
  orderIn,
  UNNUMBERED,
} from './orders.ts';
import { totalOf } from './purchases.ts';
import { amountOfOrder } from './spending.ts';

export interface OrderLine {
  readonly sku?: string;
  readonly name?: string;
  readonly quantity: number;
  /** Of one unit. */
  readonly price?: number;
}

export interface OrderSummary {
  readonly id?: string;
  /** Absent if no amount was given, or its lines are in several currencies. */
  readonly total?: number;
  readonly currency?: string;
  readonly cancelled: boolean;
  readonly lines: readonly OrderLine[];
}

/** `purchases` are those of one order, oldest first. The total is the one that the fields count. */
export function summarizeOrder(
  purchases: readonly [Activity, ...Activity[]],
  facts: Cells,
): OrderSummary {
  const [first] = purchases;
  const id = orderIdOf(first);
  if (id === UNNUMBERED) {
    const units = totalOf(first) ?? amountOfItems(first);
    const amounts = units === undefined ? [] : [[currencyOf(first), units] as const];
    return { ...inOneCurrency(amounts), cancelled: isCancellation(first), lines: linesOf([first]) };
  }

  const notes = orderIn(facts, id);
  const lines = linesOf(believedPurchases(purchases, facts));
  return { id, ...inOneCurrency([...amountOfOrder(notes)]), cancelled: isCancelled(notes), lines };
}

/** Those of one order's events whose word on it counts. */
export function believedPurchases(purchases: readonly Activity[], facts: Cells): Activity[] {
  return purchases.filter((purchase) => {
    const ofBrowser = browserOrderIn(purchase);
    return !isCancellation(purchase) && (!ofBrowser || isBelieved(ofBrowser, facts));
  });
}

function inOneCurrency([only, ...others]: readonly (readonly [currency: string, units: number])[]) {
  if (!only || others.length > 0) return {};
  return { total: fromUnits(only[1]), currency: only[0] || undefined };
}

/** An event with a list of items and a total states the whole order, and replaces earlier ones. */
export function withLines(purchases: readonly Activity[]): readonly Activity[] {
  const whole = purchases.findLast(
    (each) => Array.isArray(each.attributes.items) && totalOf(each) !== undefined,
  );
  return whole ? [whole] : purchases;
}

function linesOf(purchases: readonly Activity[]): OrderLine[] {
  return withLines(purchases)
    .flatMap(itemsOf)
    .map((item) => ({
      sku: skuOf(item),
      name: textAt(item, 'name'),
      quantity: numberAt(item, 'quantity') ?? 1,
      price: numberAt(item, 'value'),
    }));
}
