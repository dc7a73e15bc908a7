import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { reachOf } from '../../app/broadcasts/recipients.ts';
import { shortagesOf } from '../../app/coupons/pools.ts';
import { couponsShownTo } from '../../app/coupons/taking.ts';
import type { Reach } from '../../app/triggers/reach.ts';
import type { Broadcast } from '../../domain/broadcast/broadcast.ts';
import { variantsOfBroadcast } from '../../domain/broadcast/variants.ts';
import { poolsNamedBy } from '../../domain/coupon/usage.ts';
import type { Send } from '../../domain/message/send.ts';
import { BroadcastType } from '../broadcasts/broadcast-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { ReachType, SendType } from '../sends/send-types.ts';
import { CouponShortageType, CouponType } from './coupon-types.ts';

@Resolver(() => SendType)
class SendCouponResolver {
  @FieldResolver(() => [CouponType], {
    description: 'The codes that it has taken, hidden from a VIEWER or a DRAFTER.',
  })
  coupons(@Root() send: Send, @Ctx() { app, caller }: GraphqlContext) {
    return couponsShownTo(app, caller, send);
  }
}

@Resolver(() => ReachType)
class ReachCouponResolver {
  @FieldResolver(() => [CouponShortageType], { description: 'The pools that would run out.' })
  couponShortages(@Root() { experience, reachable }: Reach, @Ctx() { app }: GraphqlContext) {
    return shortagesOf(app, poolsNamedBy(app.catalog, [experience]), reachable);
  }
}

@Resolver(() => BroadcastType)
class BroadcastCouponResolver {
  @FieldResolver(() => [CouponShortageType], {
    description: 'The pools that would run out if it began now. It reads the whole audience.',
  })
  async couponShortages(@Root() broadcast: Broadcast, @Ctx() { app }: GraphqlContext) {
    const pools = poolsNamedBy(app.catalog, variantsOfBroadcast(app.catalog, broadcast));
    if (pools.length === 0) return [];
    const groups = await reachOf(app, broadcast);
    const reachable = groups.find(({ standing }) => standing === 'REACHABLE');
    return shortagesOf(app, pools, reachable?.count ?? 0);
  }
}

export const COUPON_RESOLVERS = [SendCouponResolver, ReachCouponResolver, BroadcastCouponResolver];
