// Files of orders often have a row for each line item.
import type { Json } from '../domain/common/json.ts';
import { fromUnits, toUnits } from '../domain/profile/money.ts';
import { CREDIT, UNPAID } from './order-status.ts';
import { CURRENCY, isIdentifierPath, take, type Values } from './paths.ts';
import type { ScratchMap } from './workspace.ts';

export const ORDER_ID = 'transaction.orderId';
export const ORDER_TOTAL = 'transaction.total';

function identifiersIn(row: Values): [string, Json][] {
  return [...row].filter(([path]) => isIdentifierPath(path));
}

const OF_THE_ORDER = ['timestamp', 'transaction.cancelled', CURRENCY, UNPAID];

export function isSale(row: Values): boolean {
  return row.get('event') === 'purchase' || row.get('event') === 'refund';
}

/** The row's total, or else its price times its quantity. It is negative for goods sent back. */
export function amountOf(row: Values): number | undefined {
  const quantity = Number(row.get('item.quantity') ?? 1);
  const price = row.get('item.value');
  const amount = row.get(ORDER_TOTAL) ?? (typeof price === 'number' ? price * quantity : undefined);
  if (typeof amount !== 'number') return undefined;
  return fromUnits(toUnits(quantity < 0 ? -Math.abs(amount) : amount));
}

/** A row that is a refund by its kind may still have a positive amount. */
export function negateIfCredit(row: Values): void {
  const amount = take(row, CREDIT) ? amountOf(row) : undefined;
  if (amount === undefined || amount <= 0) return;
  if (row.has(ORDER_TOTAL)) row.set(ORDER_TOTAL, -amount);
  else row.set('item.quantity', -Number(row.get('item.quantity') ?? 1));
}

/** Fills in what only an order's first row states. Says whether this is a later row. */
export function inheritFromFirstRow(row: Values, firstRows: ScratchMap): boolean {
  const order = row.get(ORDER_ID);
  if (typeof order !== 'string' || row.get('event') !== 'purchase') return false;

  const stored = firstRows.get(order);
  if (stored === undefined) {
    const isShared = (path: string) => isIdentifierPath(path) || OF_THE_ORDER.includes(path);
    firstRows.set(order, JSON.stringify([...row].filter(([path]) => isShared(path))));
    return false;
  }

  // Some shops number each customer's orders from 1.
  const first: Values = new Map(JSON.parse(stored));
  if (identifiersIn(row).some(([path, value]) => first.get(path) !== value)) return false;
  for (const [path, value] of first) if (!row.has(path)) row.set(path, value);
  return true;
}

/** Tells whether a column of totals holds each order's or each line's, and adds up the lines. */
export class LineTotals {
  /** Of the rows after an order's first, how many have another total than it, and the same. */
  differing = 0;
  private repeating = 0;

  constructor(
    private readonly orders: ScratchMap,
    /** The file has no totals, so a line's is its price times its quantity. */
    private readonly fromPrices: boolean,
  ) {}

  get arePerLine(): boolean {
    return this.differing > this.repeating;
  }

  add(row: Values): void {
    const line = this.lineOf(row);
    if (!line) return;

    const { first, sum } = this.orderOf(line.key) ?? { first: undefined, sum: 0 };
    if (first === line.amount) this.repeating++;
    else if (first !== undefined) this.differing++;
    const order = { first: first ?? line.amount, sum: sum + line.amount };
    this.orders.set(line.key, JSON.stringify(order));
  }

  /** Gives the row the sum of its order's lines, once every row has been added. */
  replaceWithSum(row: Values): void {
    const line = this.lineOf(row);
    const order = line && this.orderOf(line.key);
    if (!order) return;

    row.set(ORDER_TOTAL, fromUnits(order.sum));
    // Goods that were taken off an order before it was paid are no refund.
    if (order.sum >= 0 && Number(row.get('item.quantity')) < 0) row.delete('item.quantity');
  }

  private lineOf(row: Values): { key: string; amount: number } | undefined {
    const amount = this.fromPrices || row.has(ORDER_TOTAL) ? amountOf(row) : undefined;
    if (row.get('event') !== 'purchase' || !row.has(ORDER_ID) || amount === undefined) return;
    return { key: orderKeyOf(row), amount: toUnits(amount) };
  }

  private orderOf(key: string): { first: number; sum: number } | undefined {
    const stored = this.orders.get(key);
    return stored === undefined ? undefined : JSON.parse(stored);
  }
}

/** A row of the same order at another time is an edit of it, and no line. */
export function orderKeyOf(row: Values): string {
  return JSON.stringify([row.get(ORDER_ID), row.get('timestamp'), identifiersIn(row).sort()]);
}
