// The `transaction.` fields show one order, the latest. Each value is kept with the order that it
// is of, so that the events of one order add to each other, and an earlier order shows nothing.
import type { Activity } from '../activity/activity.ts';
import { ATTRIBUTES } from '../activity/schema.ts';
import { type Cell, compareStamps } from './cells.ts';
import { orderIdOf } from './orders.ts';
import type { Trait } from './traits.ts';

export const ORDER_TRAITS: readonly string[] = [...ATTRIBUTES.keys()].filter((path) =>
  path.startsWith('transaction.'),
);

export type OrderTrait = readonly [owner: string, trait: Trait];

/** A refund's amounts are not its order's. */
export function ownerOf(activity: Activity, position: string): string {
  return (activity.type !== 'refund' && orderIdOf(activity)) || ` ${position}`;
}

/** What `cell` holds, if that is of the latest order that any of `all` is of. */
export function ofLatestOrder(
  cell: Cell | undefined,
  all: readonly (Cell | undefined)[],
): Trait | undefined {
  if (cell?.op !== 'latest') return undefined;

  let newest = cell;
  for (const each of all)
    if (each?.op === 'latest' && compareStamps(each, newest) > 0) newest = each;
  const [owner, trait] = cell.value as OrderTrait;
  return owner === (newest.value as OrderTrait)[0] ? trait : undefined;
}
