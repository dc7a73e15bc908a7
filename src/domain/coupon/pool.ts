import type { Entity, Fact, Fields } from '../catalog/entity.ts';

/** Its codes are in a stream of their own, so neither the catalog nor history holds one. */
export interface CouponPool extends Entity {
  /** It is low with this many codes left. Without it, with a tenth of what its last upload left. */
  readonly warnWhenLeft: number | null;
}

export type CouponPoolEvent =
  | Fact<'CouponPoolCreated', Fields<CouponPool>>
  | Fact<'CouponPoolUpdated', Partial<Fields<CouponPool>>>
  | Fact<'CouponPoolDeleted'>;
