import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  integerBetween,
  type Patch,
  patched,
  updateEvents,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';

export interface PoolInput extends NamingInput {
  readonly warnWhenLeft?: number | null;
}

function validMark(count: number | null = null): number | null {
  return count === null ? null : integerBetween('warnWhenLeft', count, 0, 1_000_000_000);
}

export function createPool(input: PoolInput): Command {
  return ({ catalog, newId }) => {
    const data = {
      ...newNaming(catalog, 'couponPools', input),
      warnWhenLeft: validMark(input.warnWhenLeft),
    };
    return [{ type: 'CouponPoolCreated', subject: newId(), data }];
  };
}

/** `checkCoupons` refuses a new slug while a message in use names the old one. */
export function updatePool(
  id: string,
  input: Patch<PoolInput>,
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const pool = get(catalog, 'couponPools', id);
    expectVersion(pool, expectedVersion);

    return updateEvents('CouponPoolUpdated', pool, {
      ...changedNaming(catalog, 'couponPools', pool, input),
      warnWhenLeft: patched(pool.warnWhenLeft, input.warnWhenLeft, validMark),
    });
  };
}

/** `checkCoupons` refuses it while a message in use names the pool. */
export function deletePool(id: string): Command {
  return ({ catalog }) => [
    { type: 'CouponPoolDeleted', subject: get(catalog, 'couponPools', id).id, data: {} },
  ];
}
