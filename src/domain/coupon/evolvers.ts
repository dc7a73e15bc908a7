import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { CouponPoolEvent } from './pool.ts';

export const COUPON_POOL_EVOLVERS: Evolvers<CouponPoolEvent> = {
  CouponPoolCreated: creates('couponPools', (data) => data),
  CouponPoolUpdated: updates('couponPools'),
  CouponPoolDeleted: deletes('couponPools'),
};
