// What a person's orders come to.
import { type CurrencySettings, ratesFor, UNNAMED } from '../common/currency.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { type Cell, type Cells, entriesIn, latestIn, numberIn } from './cells.ts';
import { fromUnits, toUnits } from './money.ts';
import {
  currencyOfOrder,
  isCancelled,
  type Notes,
  orderIn,
  ordersIn,
  UNNUMBERED,
} from './orders.ts';
import { Sums } from './sums.ts';

/** Amounts are in the account's currency, but for `leftOut`. */
export interface Spending {
  readonly count?: number;
  readonly spent?: number;
  readonly refunded?: number;
  readonly net?: number;
  readonly average?: number;
  /** Net, by each currency that has no rate. */
  readonly leftOut?: ReadonlyMap<string, number>;
  readonly first?: Instant;
  readonly last?: Instant;
  readonly daysBetween?: number;
  readonly nextDue?: Instant;
}

function* standingOrders(facts: Cells): Iterable<[string, Notes]> {
  for (const [orderId, notes] of ordersIn(facts)) {
    if (!isCancelled(notes)) yield [orderId, notes];
  }
}

function unitsIn(cell: Cell): number {
  return (
    numberIn(cell) ?? [...entriesIn(cell).values()].reduce((all, each) => all + unitsIn(each), 0)
  );
}

/** Adds one of an order's notes that are kept by currency. */
function addNote(sums: Sums, notes: Notes, name: string, usual = currencyOfOrder(notes)): Sums {
  for (const [currency, cell] of entriesIn(notes.get(name))) {
    sums.add(currency || usual, unitsIn(cell));
  }
  return sums;
}

function addAmount(sums: Sums, notes: Notes): Sums {
  const total = latestIn(notes.get('total'));
  return typeof total === 'number'
    ? sums.add(currencyOfOrder(notes), total)
    : addNote(sums, notes, 'amount');
}

/** A refund with no amount that lists only some of the order's products has no known worth. */
function isRefundedWhole(notes: Notes): boolean {
  if (notes.has('refundedWhole')) return true;
  const returned = entriesIn(notes.get('returned'));
  return (
    returned.size > 0 && [...entriesIn(notes.get('skus')).keys()].every((sku) => returned.has(sku))
  );
}

function addRefunds(sums: Sums, notes: Notes): Sums {
  if (isRefundedWhole(notes)) return addAmount(sums, notes);

  const addSingle = (to: Sums, usual?: string) =>
    addNote(addNote(to, notes, 'refunded', usual), notes, 'credited', usual);
  if (!notes.has('refundedSoFar')) return addSingle(sums);

  // A running total covers the single refunds that it knew of, so the two do not add up. That holds
  // where only some of them name the currency, too.
  const named = ['refundedSoFar', 'refunded', 'credited'].flatMap((name) => [
    ...entriesIn(notes.get(name)).keys(),
  ]);
  const usual = currencyOfOrder(notes) || named.sort().find(Boolean) || UNNAMED;
  const most = addSingle(new Sums(), usual);
  for (const [stated, cell] of entriesIn(notes.get('refundedSoFar'))) {
    const currency = stated || usual;
    most.set(currency, Math.max(most.get(currency) ?? 0, unitsIn(cell)));
  }
  return sums.addAll(most);
}

/** The products of a numbered order that were not given back. */
export function keptSkusOf(notes: Notes): string[] {
  const isPaidFor = (sums: Sums) => [...sums.values()].some((units) => units > 0);
  const isRepaid = isPaidFor(amountOfOrder(notes)) && !isPaidFor(netOf(notes));
  if (isCancelled(notes) || isRefundedWhole(notes) || isRepaid) return [];

  const returned = entriesIn(notes.get('returned'));
  return [...entriesIn(notes.get('skus')).keys()].filter((sku) => !returned.has(sku));
}

export function amountOfOrder(notes: Notes): Sums {
  return addAmount(new Sums(), notes);
}

/** What is left of an order after refunds or a cancellation. Nothing if the person has no such order. */
export function netOfOrder(facts: Cells, orderId: string): Sums | undefined {
  const notes = orderIn(facts, orderId);
  if (!notes.has('count')) return undefined;
  return isCancelled(notes) ? new Sums() : netOf(notes);
}

export function netOf(notes: Notes): Sums {
  return amountOfOrder(notes).addAll(addRefunds(new Sums(), notes), -1);
}

function amountsOf(orders: readonly [string, Notes][], settings: CurrencySettings): Spending {
  const [spent, refunded, priced] = [new Sums(), new Sums(), new Sums()];
  for (const [orderId, notes] of orders) {
    addAmount(spent, notes);
    addRefunds(refunded, notes);
    if (orderId === UNNUMBERED) addNote(priced, notes, 'priced');
    else if (notes.has('total') || notes.has('amount')) priced.add(currencyOfOrder(notes), 1);
  }

  const net = new Sums(spent).addAll(refunded, -1);
  const rateOf = ratesFor(settings, net.keys());
  const [gross, back] = [spent.convert(rateOf), refunded.convert(rateOf)];
  const left = gross === undefined && back === undefined ? undefined : (gross ?? 0) - (back ?? 0);
  const counted = priced.convert((currency) => rateOf(currency) && 1);
  const leftOut = [...net].filter(([currency]) => rateOf(currency) === undefined);

  return {
    spent: gross && fromUnits(gross),
    refunded: back && fromUnits(back),
    net: left && fromUnits(left),
    average: counted && fromUnits(Math.round((left ?? 0) / counted)),
    leftOut:
      leftOut.length > 0
        ? new Map(leftOut.map(([code, units]) => [code, fromUnits(units)]))
        : undefined,
  };
}

function timesOf(orders: readonly [string, Notes][]): Spending {
  let count: number | undefined;
  let dated = 0;
  let first = Number.POSITIVE_INFINITY;
  let last = Number.NEGATIVE_INFINITY;

  for (const [orderId, notes] of orders) {
    if (notes.has('count')) count = (count ?? 0) + (numberIn(notes.get('count')) ?? 0);
    const placed = notes.get('placed');
    const earliest = numberIn(placed);
    if (placed === undefined || earliest === undefined) continue;

    dated += numberIn(notes.get('dated')) ?? 1;
    first = Math.min(first, earliest);
    last = Math.max(last, orderId === UNNUMBERED ? placed.at : earliest);
  }
  if (dated === 0) return { count };
  if (dated === 1) return { count, first, last };

  const gap = (last - first) / (dated - 1);
  const daysBetween = fromUnits(toUnits(gap / DAY_MS));
  return { count, first, last, daysBetween, nextDue: last + Math.round(gap) };
}

export function spendingOf(facts: Cells, settings: CurrencySettings): Spending {
  const orders = [...standingOrders(facts)];
  return orders.length === 0 ? {} : Object.assign(timesOf(orders), amountsOf(orders, settings));
}

/** The newest `valuesMax` of them. */
export function purchasedSkusOf(facts: Cells, valuesMax: number): string[] {
  return [...entriesIn({ op: 'table', at: 0, entries: lastPurchases(facts) }, valuesMax).keys()];
}

/** By SKU. Each cell's `at` is when that product was last bought. */
export function lastPurchases(facts: Cells): Cells {
  const entries: Cells = new Map();
  for (const [, notes] of standingOrders(facts)) {
    for (const [sku, cell] of entriesIn(notes.get('skus'))) {
      if (cell.at >= (entries.get(sku)?.at ?? cell.at)) entries.set(sku, cell);
    }
  }
  return entries;
}
