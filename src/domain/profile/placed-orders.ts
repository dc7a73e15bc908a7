// A person's orders one by one, with when each was placed and logged.
import type { Instant } from '../common/time.ts';
import { type Cell, type Cells, earliest, entriesIn, latestIn, ledger, numberIn } from './cells.ts';
import { isCancelled, type Notes, ordersIn, UNNUMBERED } from './orders.ts';
import { netOf } from './spending.ts';
import { Sums } from './sums.ts';

/** Among a numbered order's notes: where in the log it was first stated. */
export const LOGGED = 'logged';
/** Among the notes of the orders with no id: each dated one, by its position in the log. */
export const SINGLE_ORDERS = 'single';

export type Amount = [currency: string, units: number];

export interface PlacedOrder {
  readonly orderId?: string;
  readonly placedAt: Instant;
  /** Where in the log it was first stated. */
  readonly position: string;
  /** A refund that names no order is taken from none. */
  readonly net: Sums;
}

export function loggedAt(position: string): Cell {
  return earliest(true, { at: 0, order: position });
}

export function singleOrder(at: Instant, position: string, amount: Amount | null): Cell {
  return ledger(position, earliest(amount, { at, order: '' }));
}

/** Those that have a time, and are not cancelled. */
export function* placedOrdersIn(facts: Cells): Iterable<PlacedOrder> {
  for (const [orderId, notes] of ordersIn(facts)) {
    const [placedAt, logged] = [numberIn(notes.get('placed')), notes.get(LOGGED)];
    if (orderId === UNNUMBERED) yield* singleOrdersIn(notes);
    else if (placedAt !== undefined && logged && 'order' in logged && !isCancelled(notes)) {
      yield { orderId, placedAt, position: logged.order, net: netOf(notes) };
    }
  }
}

function* singleOrdersIn(notes: Notes): Iterable<PlacedOrder> {
  for (const [position, cell] of entriesIn(notes.get(SINGLE_ORDERS))) {
    const amount = latestIn(cell) as Amount | null;
    yield { placedAt: cell.at, position, net: new Sums(amount ? [amount] : []) };
  }
}
