// What was bought together. It goes by a person's ledger of orders, in which resends, merges,
// refunds and undone imports are already settled.
import type { Instant } from '../common/time.ts';
import { type Cell, type Cells, entriesIn, numberIn } from '../profile/cells.ts';
import { UNVOUCHED } from '../profile/fold.ts';
import { isVouchedOrder, ORDERS, orderIn, UNNUMBERED } from '../profile/orders.ts';
import { keptSkusOf, lastPurchases } from '../profile/spending.ts';

export interface Basket {
  readonly at: Instant;
  /** In order, each once. */
  readonly skus: readonly string[];
}

/** Of one person's orders, the latest so many count. */
const ORDERS_MAX = 50;
/** A larger order is a trade customer's or a test, and says little of what goes together. */
const LINES_MAX = 50;
/** Of a cart's or an order's products, so many are looked up. */
export const ABOUT_MAX = 10;
/** Fewer people than this is chance, and would give away what one of them bought. */
const PEOPLE_MIN = 2;

/** Whether a change to these cells can change the person's baskets. */
export function changesBaskets(cells: ReadonlySet<string>, facts: Cells): boolean {
  if (cells.has(ORDERS)) return true;
  return cells.has(UNVOUCHED) && entriesIn(facts.get(ORDERS)).has(UNNUMBERED);
}

/** The orders that someone vouches for, without what was given back. Newest first. */
export function basketsOf(facts: Cells): Basket[] {
  const numbered = [...entriesIn(facts.get(ORDERS))]
    .filter(([id]) => id !== UNNUMBERED && isVouchedOrder(facts, id))
    .map(([id, order]) => ({ id, at: placedAt(order) }))
    .sort((a, b) => b.at - a.at || (a.id < b.id ? -1 : 1))
    .slice(0, ORDERS_MAX)
    .map(({ id, at }) => ({ at, skus: keptSkusOf(orderIn(facts, id)).sort() }));

  // The ledger does not keep apart who gave the purchases that have no id.
  const unnumbered = facts.has(UNVOUCHED) ? undefined : orderIn(facts, UNNUMBERED).get('skus');
  return [...numbered, ...byTime(entriesIn(unnumbered))]
    .filter(({ skus }) => skus.length > 0 && skus.length <= LINES_MAX)
    .sort((a, b) => b.at - a.at)
    .slice(0, ORDERS_MAX);
}

function placedAt(order: Cell): Instant {
  return numberIn(entriesIn(order).get('placed')) ?? order.at;
}

/** Newest first. */
function byTime(purchases: ReadonlyMap<string, Cell>): Basket[] {
  const skusAt = new Map<Instant, string[]>();
  for (const [sku, { at }] of purchases) if (!skusAt.get(at)?.push(sku)) skusAt.set(at, [sku]);
  return [...skusAt].map(([at, skus]) => ({ at, skus: skus.sort() })).sort((a, b) => b.at - a.at);
}

/** What the person bought last, newest first. */
export function latestSkusOf(facts: Cells): string[] {
  return byTime(lastPurchases(facts))
    .flatMap(({ skus }) => skus)
    .slice(0, ABOUT_MAX);
}

/** For each of a person's products, when they last bought it and what came with it. */
export function companionsIn(baskets: readonly Basket[]): Map<string, Basket> {
  const companions = new Map<string, Basket>();
  for (const { at, skus } of baskets) {
    for (const sku of skus) {
      const known = companions.get(sku) ?? { at, skus: [] };
      if (known.skus.length === LINES_MAX) continue;
      const others = new Set([...known.skus, ...skus.filter((other) => other !== sku)]);
      companions.set(sku, { at: known.at, skus: [...others].slice(0, LINES_MAX) });
    }
  }
  return companions;
}

/** Given what each buyer of a product took with it, the share of them who took each other one. */
export function sharesAmong(buyers: readonly (readonly string[])[]): [string, number][] {
  const people = new Map<string, number>();
  for (const sku of buyers.flat()) people.set(sku, (people.get(sku) ?? 0) + 1);
  return [...people]
    .filter(([, count]) => count >= PEOPLE_MIN)
    .map(([sku, count]): [string, number] => [sku, count / buyers.length])
    .sort(bestFirst);
}

/** Adds up the shares that several products give. */
export function rankedBy(shares: readonly (readonly [string, number])[]): string[] {
  const scores = new Map<string, number>();
  for (const [sku, share] of shares) scores.set(sku, (scores.get(sku) ?? 0) + share);
  return [...scores].sort(bestFirst).map(([sku]) => sku);
}

function bestFirst([skuA, a]: [string, number], [skuB, b]: [string, number]): number {
  return b - a || (skuA < skuB ? -1 : 1);
}
