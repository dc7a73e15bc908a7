import { Int } from 'type-graphql';
import type { CouponPool } from '../../domain/coupon/pool.ts';
import type { LeftOut, Shortage, StockStatus, Upload } from '../../domain/coupon/stock.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';

const WARN_WHEN_LEFT =
  'It is LOW with this many codes left. Without it, with a tenth of what its last upload left.';

export const StockStatusEnum = enumType<StockStatus>('CouponPoolStatus', 'How a pool stands.', {
  READY: 'It has codes.',
  LOW: 'It has few codes left.',
  EMPTY: 'Messages that need a code wait until some are added.',
  IN_DOUBT: 'It was restored from a backup. Messages that need a code wait for `setAsideCoupons`.',
});

@objectType('CouponPool', "Codes that `{% coupon 'slug' %}` gives out, each to one message.")
export class CouponPoolType extends EntityType implements CouponPool {
  @optionalField(() => Int, WARN_WHEN_LEFT)
  warnWhenLeft!: number | null;
}

export const CouponPoolPage = pageType('CouponPool', CouponPoolType);

@objectType('CouponRowsLeftOut', 'Rows of a file that gave no code.')
class LeftOutType implements LeftOut {
  @field(() => String, 'Why.')
  reason!: string;

  @field(() => Int, 'How many.')
  count!: number;
}

@objectType('CouponUpload', 'What came of adding codes.')
export class CouponUploadType implements Upload {
  @field(() => Int, 'The new codes.')
  added!: number;

  @field(() => Int, 'Those that came twice, or that any pool has had. They were dropped.')
  duplicates!: number;

  @field(() => [LeftOutType], 'For a file.')
  leftOut!: readonly LeftOut[];
}

@objectType('CouponShortage', 'A pool with fewer codes than a message reaches people.')
export class CouponShortageType implements Shortage {
  @field(() => CouponPoolType, 'The pool.')
  pool!: CouponPool;

  @field(() => Int, 'How many codes it can give.')
  available!: number;

  @field(() => Int, 'The reach. Fewer are needed if the tag is in a branch.')
  needed!: number;

  @field(() => String, 'The warning, in words.')
  message!: string;
}

@objectType('Coupon', 'A code that a message got.')
export class CouponType {
  @field(() => String, 'What the message called the pool.')
  slug!: string;

  @field(() => String, 'The code.')
  code!: string;
}

@inputType('CouponPoolSettings', 'What a create and an update may both set.')
abstract class CouponPoolSettings {
  @optionalField(() => String, 'What messages name it by. Made from the name if there is none.')
  slug?: string | null;

  @optionalField(() => Int, WARN_WHEN_LEFT)
  warnWhenLeft?: number | null;
}

@inputType('CreateCouponPoolInput', 'A new coupon pool.')
export class CreateCouponPoolInput extends CouponPoolSettings {
  @field(() => String, 'The name that people see.')
  name!: string;

  @field(() => [String], 'They are given out in this order. Duplicates are dropped.')
  codes!: string[];
}

@inputType('UpdateCouponPoolInput', 'Changes to a coupon pool.')
export class UpdateCouponPoolInput extends CouponPoolSettings {
  @optionalField(() => String, 'The name that people see. Changing it keeps the slug.')
  name?: string | null;
}
