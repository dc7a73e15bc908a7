// Which message earned each of a person's orders. It is worked out for every window at once, so
// that changing the setting recomputes nothing.
import { DAY_MS, type Instant } from '../common/time.ts';
import { type DecisionRecord, isUndelivered, type OrderCredit } from '../decision/record.ts';
import { compareStamps, type Stamp } from '../profile/cells.ts';
import type { PlacedOrder } from '../profile/placed-orders.ts';
import { REVENUE_WINDOW_DAYS_MAX } from '../settings/settings.ts';

const WINDOW_MAX_MS = REVENUE_WINDOW_DAYS_MAX * DAY_MS;

/** A delivery of a message, or a click in it. */
interface Touch extends Stamp {
  readonly record: DecisionRecord;
}

/** By decision id. `records` and `orders` are one person's. */
export function creditOrders(
  records: readonly DecisionRecord[],
  orders: Iterable<PlacedOrder>,
): Map<string, OrderCredit[]> {
  const arrived = records.filter((record) => !isUndelivered(record));
  const clicks = arrived.flatMap(clicksOf).sort(compareStamps);
  // Of a mail that its provider sends, Baton knows the clicks but not when it left.
  const deliveries = arrived
    .filter(({ kind }) => kind === 'marketing')
    .map((record) => ({ record, at: record.at, order: record.position }))
    .sort(compareStamps);
  const credits = new Map<string, OrderCredit[]>();

  for (const order of orders) {
    const [click, delivery] = [lastBefore(clicks, order), lastBefore(deliveries, order)];
    const { orderId, placedAt } = order;
    const credit = (touch: Touch, clickedAt?: Instant) => {
      const held = credits.get(touch.record.id) ?? [];
      held.push({ orderId, placedAt, net: [...order.net], touchedAt: touch.at, clickedAt });
      credits.set(touch.record.id, held);
    };

    if (click) credit(click);
    if (delivery && (!click || click.at < delivery.at)) credit(delivery, click?.at);
  }
  return credits;
}

/** The credits of a delivery that hold under this window. */
export function creditsWithin({ credits }: DecisionRecord, days: number): OrderCredit[] {
  return credits.filter(({ placedAt, touchedAt, clickedAt }) => {
    const start = placedAt - days * DAY_MS;
    return touchedAt >= start && (clickedAt === undefined || clickedAt < start);
  });
}

function clicksOf(record: DecisionRecord): Touch[] {
  if (record.kind === 'transactional') return [];
  return record.clicks.map(({ at, position }) => ({ record, at, order: position }));
}

/** A sender's clock may be ahead, and an order is never owed to the mail that it set off. */
function lastBefore(touches: readonly Touch[], { placedAt, position }: PlacedOrder) {
  const placed = { at: placedAt, order: position };
  const last = touches.findLast(
    (touch) => compareStamps(touch, placed) < 0 && touch.record.position < position,
  );
  return last && placedAt - last.at <= WINDOW_MAX_MS ? last : undefined;
}
