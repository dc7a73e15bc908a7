// Files state refunds as negative rows, as a status, or in a column beside the order's total.
import type { Json } from '../domain/common/json.ts';
import { passiveEvent, profileAlone } from './exports/known-export.ts';
import { REFUNDED_WHOLE } from './order-status.ts';
import { amountOf, ORDER_ID, ORDER_TOTAL, orderKeyOf } from './orders.ts';
import { CURRENCY, REFUNDED, take, type Values } from './paths.ts';
import type { ScratchMap } from './workspace.ts';

/** A row's events, with what it says of refunds as `refund` events. */
export function withRefunds(events: readonly Values[], memory: ScratchMap): readonly Values[] {
  const [row, ...others] = events;
  if (!row) return events;

  const stated = take(row, REFUNDED);
  const isWhole = take(row, REFUNDED_WHOLE);
  if (row.get('event') === 'refund') {
    if (stated) row.set(ORDER_TOTAL, Math.abs(Number(stated)));
    return events;
  }
  // A cancelled order was never counted as spent.
  if (row.get('event') !== 'purchase' || row.get('transaction.cancelled') === true) return events;

  const amount = amountOf(row);
  if (amount !== undefined && amount < 0) return [...creditNote(row, -amount, memory), ...others];
  if (amount === undefined && Number(row.get('item.quantity')) < 0) {
    return [profileAlone(row), ...others];
  }

  // A later line of an order has a price, but not what the order came to.
  const whole = isWhole && (row.has(ORDER_TOTAL) || !row.has(ORDER_ID)) ? amount : undefined;
  const refunded = stated || whole;
  return refunded ? [...events, refundOf(row, refunded)] : events;
}

/** Each line of a credit note has the total of all, and refunds add up, so only the first counts. */
function creditNote(row: Values, amount: number, memory: ScratchMap): Values[] {
  const key = row.has(ORDER_ID) && row.has(ORDER_TOTAL) ? `refund ${orderKeyOf(row)}` : undefined;
  if (key && memory.get(key)) return [profileAlone(row)];
  if (key) memory.set(key, 'counted');

  for (const path of ['item.value', 'item.quantity']) {
    if (row.has(path)) row.set(path, Math.abs(Number(row.get(path))));
  }
  return [row.set('event', 'refund').set(ORDER_TOTAL, amount)];
}

/** It is dated at the order, since the row has no other time. A later export may raise it. */
function refundOf(order: Values, amount: Json): Values {
  return passiveEvent(order, {
    event: 'refund',
    timestamp: order.get('timestamp'),
    [ORDER_ID]: order.get(ORDER_ID),
    [ORDER_TOTAL]: Math.abs(Number(amount)),
    [CURRENCY]: order.get(CURRENCY),
    'transaction.cumulative': order.has(ORDER_ID) || undefined,
  });
}
