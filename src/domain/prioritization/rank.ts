import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import { byWeight, childrenOf, weightsOf } from './weights.ts';

/** The rank of what is in no campaign or journey, which comes after all that is. */
export const UNRANKED = Number.POSITIVE_INFINITY;

const ranks = memoized((catalog: Catalog) => {
  const inOrder = byWeight(childrenOf(catalog, null), weightsOf(catalog, null));
  return new Map(inOrder.map(({ id }, rank) => [id, rank]));
});

/** A campaign's or journey's place in the account's prioritization. The lower goes first. */
export function rankIn(catalog: Catalog, owner: { readonly id: string } | undefined): number {
  return ranks(catalog).get(owner?.id ?? '') ?? UNRANKED;
}
