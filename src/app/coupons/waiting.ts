// A send that waits for a code has no time of its own, so adding ten codes does not wake thousands.
import { availableIn } from '../../domain/coupon/stock.ts';
import { poolsNamedBy } from '../../domain/coupon/usage.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { awaitedPoolOf, type Send } from '../../domain/message/send.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'coupons' | 'messages'>;

/** How many of those that wait for a pool may go. All may, once the message no longer names it. */
function roomIn({ catalog, models }: Deps, poolId: string, message: Experience): number {
  const isNamed = poolsNamedBy(catalog, [message]).some(({ id }) => id === poolId);
  return isNamed ? availableIn(models.coupons.stockOf(poolId)) : Number.POSITIVE_INFINITY;
}

export function hasWaitedForCoupon(app: Deps, send: Send, message: Experience): boolean {
  const poolId = awaitedPoolOf(send);
  return poolId !== undefined && roomIn(app, poolId, message) > 0;
}

/** Those that `hasWaitedForCoupon`, oldest first. */
export function releasedByCoupons(app: Deps, message: Experience, limit: number): Send[] {
  const { table } = app.models.messages;
  return table
    .awaitedPools(message.id)
    .flatMap((id) => table.awaiting(id, message.id, Math.min(limit, roomIn(app, id, message))));
}
