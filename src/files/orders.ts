// Files of orders often have a row for each line item.
import type { Json } from '../domain/common/json.ts';
import { fromUnits, toUnits } from '../domain/profile/money.ts';
import { isIdentifierPath, type Values } from './paths.ts';
import type { ScratchMap } from './workspace.ts';

export const ORDER_ID = 'transaction.orderId';
export const ORDER_TOTAL = 'transaction.total';

function identifiersIn(row: Values): [string, Json][] {
  return [...row].filter(([path]) => isIdentifierPath(path));
}

/** Fills in the person, time and cancellation that only an order's first row states. */
export function inheritFromFirstRow(row: Values, firstRows: ScratchMap): void {
  const order = row.get(ORDER_ID);
  if (typeof order !== 'string' || row.get('event') !== 'purchase') return;

  const stored = firstRows.get(order);
  if (stored === undefined) {
    const isShared = (path: string) =>
      isIdentifierPath(path) || path === 'timestamp' || path === 'transaction.cancelled';
    firstRows.set(order, JSON.stringify([...row].filter(([path]) => isShared(path))));
    return;
  }

  // Some shops number each customer's orders from 1.
  const first: Values = new Map(JSON.parse(stored));
  if (identifiersIn(row).some(([path, value]) => first.get(path) !== value)) return;
  for (const [path, value] of first) if (!row.has(path)) row.set(path, value);
}

/** Tells whether a column of totals holds each order's or each line's, and adds up the lines. */
export class LineTotals {
  /** Of the rows after an order's first, how many have another total than it, and the same. */
  differing = 0;
  private repeating = 0;

  constructor(private readonly orders: ScratchMap) {}

  get arePerLine(): boolean {
    return this.differing > this.repeating;
  }

  add(row: Values): void {
    const line = lineOf(row);
    if (!line) return;

    const { first, sum } = this.orderOf(line.key) ?? { first: undefined, sum: 0 };
    if (first === line.amount) this.repeating++;
    else if (first !== undefined) this.differing++;
    const order = { first: first ?? line.amount, sum: sum + line.amount };
    this.orders.set(line.key, JSON.stringify(order));
  }

  /** Gives the row the sum of its order's lines, once every row has been added. */
  replaceWithSum(row: Values): void {
    const line = lineOf(row);
    const order = line && this.orderOf(line.key);
    if (order) row.set(ORDER_TOTAL, fromUnits(order.sum));
  }

  private orderOf(key: string): { first: number; sum: number } | undefined {
    const stored = this.orders.get(key);
    return stored === undefined ? undefined : JSON.parse(stored);
  }
}

/** A row of the same order at another time is an edit of it, and no line. */
function lineOf(row: Values): { key: string; amount: number } | undefined {
  const total = row.get(ORDER_TOTAL);
  if (row.get('event') !== 'purchase' || !row.has(ORDER_ID) || typeof total !== 'number') return;

  const key = JSON.stringify([row.get(ORDER_ID), row.get('timestamp'), identifiersIn(row).sort()]);
  return { key, amount: toUnits(total) };
}
