import { Args, Ctx, FieldResolver, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import { addCodes, createCouponPool, setAside } from '../../app/coupons/pools.ts';
import { find } from '../../domain/catalog/lookup.ts';
import { deletePool, updatePool } from '../../domain/coupon/commands.ts';
import type { CouponPool } from '../../domain/coupon/pool.ts';
import { lowMarkOf, remainingIn, statusOf } from '../../domain/coupon/stock.ts';
import { usersOf } from '../../domain/coupon/usage.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { allViewed, changed } from '../common/entity.ts';
import { NamedListArgs, pageByName } from '../common/named-list.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import {
  CouponPoolPage,
  CouponPoolType,
  CouponUploadType,
  CreateCouponPoolInput,
  StockStatusEnum,
  UpdateCouponPoolInput,
} from './coupon-types.ts';

const stockOf = ({ app }: GraphqlContext, { id }: CouponPool) => app.models.coupons.stockOf(id);

@Resolver(() => CouponPoolType)
export class CouponPoolResolver {
  @Query(() => CouponPoolType, { nullable: true, description: 'One coupon pool.' })
  couponPool(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return find(app.read(caller), 'couponPools', id);
  }

  @Query(() => CouponPoolPage, { description: 'Coupon pools, oldest first.' })
  couponPools(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => NamedListArgs) args: NamedListArgs,
  ) {
    return pageByName(app.read(caller), 'couponPools', args, app.limits);
  }

  @Mutation(() => CouponPoolType, {
    description: "Makes a pool. Liquid's `{% coupon 'slug' %}` then takes a code for each message.",
  })
  createCouponPool(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => CreateCouponPoolInput, 'The new pool.') input: CreateCouponPoolInput,
  ) {
    return createCouponPool(app, caller, input);
  }

  @Mutation(() => CouponPoolType, {
    description: 'Changes a pool. Its slug stays while a message in use names it.',
  })
  updateCouponPool(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateCouponPoolInput, 'The changes.') input: UpdateCouponPoolInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'couponPools', id, updatePool(id, input, expectedVersion));
  }

  @Mutation(() => CouponPoolType, {
    description: 'Deletes a pool that no message in use names, for good.',
  })
  deleteCouponPool(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'couponPools', id, deletePool(id));
  }

  @Mutation(() => CouponUploadType, {
    description: 'Adds codes after those that a pool has. Messages that wait for one then go.',
  })
  addCouponCodes(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @arg('codes', () => [String], 'Duplicates are dropped.') codes: string[],
  ) {
    return addCodes(app, caller, id, codes);
  }

  @Mutation(() => CouponPoolType, {
    description: 'Takes the next codes in line out of use for good, and ends IN_DOUBT.',
  })
  setAsideCoupons(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @optionalArg('count', () => Int, 'How many. Without it, all that remain.') count?:
      | number
      | null,
  ) {
    return setAside(app, caller, id, count);
  }

  @FieldResolver(() => Int, { description: 'How many codes are left. No query shows them.' })
  remaining(@Root() pool: CouponPool, @Ctx() context: GraphqlContext) {
    return remainingIn(stockOf(context, pool));
  }

  @FieldResolver(() => Int, { description: 'How many codes messages have taken.' })
  given(@Root() pool: CouponPool, @Ctx() context: GraphqlContext) {
    return stockOf(context, pool).given;
  }

  @FieldResolver(() => Int, { description: 'How many codes were taken out of use.' })
  setAside(@Root() pool: CouponPool, @Ctx() context: GraphqlContext) {
    return stockOf(context, pool).setAside;
  }

  @FieldResolver(() => Int, { description: 'It is LOW with this many codes left.' })
  lowMark(@Root() pool: CouponPool, @Ctx() context: GraphqlContext) {
    return lowMarkOf(pool, stockOf(context, pool));
  }

  @FieldResolver(() => StockStatusEnum, { description: 'How it stands.' })
  status(@Root() pool: CouponPool, @Ctx() context: GraphqlContext) {
    return statusOf(pool, stockOf(context, pool));
  }

  @FieldResolver(() => CouponUploadType, {
    nullable: true,
    description: 'The latest upload that added a code.',
  })
  lastUpload(@Root() pool: CouponPool, @Ctx() context: GraphqlContext) {
    return stockOf(context, pool).lastUpload;
  }

  @FieldResolver(() => Int, { description: 'How many messages wait for one of its codes.' })
  waiting(@Root() { id }: CouponPool, @Ctx() { app }: GraphqlContext) {
    return app.models.messages.table.countAwaiting(id);
  }

  @FieldResolver(() => [ExperienceType], { description: 'The messages in use that name it.' })
  usedBy(@Root() pool: CouponPool, @Ctx() { app }: GraphqlContext) {
    return allViewed(app.catalog, usersOf(app.catalog, pool));
  }
}
