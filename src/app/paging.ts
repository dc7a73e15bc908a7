import type { Limits } from '../domain/common/limits.ts';
import { badInput, limitExceeded } from '../domain/common/refusal.ts';

export interface PageRequest {
  readonly first: number;
  readonly after?: string | null;
}

export interface Page<T> {
  readonly nodes: readonly T[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
  readonly totalCount: number;
}

export function checkPageSize(first: number, { pageSize }: Limits, field = 'first'): void {
  if (!Number.isInteger(first) || first < 0) throw badInput(field, `"${field}" must be 0 or more.`);
  if (first > pageSize) {
    throw limitExceeded('pageSize', `A page holds at most ${pageSize} items, not ${first}.`, field);
  }
}

export function badCursor(after: string) {
  return badInput('after', `"${after}" is not a cursor of this list.`);
}

/** A cursor that is a whole number, such as a row or a revision. It is -1 for the start. */
export function numberCursor(after: string | null | undefined): number {
  if (after === null || after === undefined) return -1;
  if (!/^\d{1,9}$/.test(after)) throw badCursor(after);
  return Number(after);
}

/**
 * A page of the items that pass `keep`. The cursor is an item's id, and is looked up before the
 * filter, so paging goes on when that item has since been deleted.
 */
export function pageOf<T extends { readonly id: string }>(
  items: readonly T[],
  { first, after }: PageRequest,
  limits: Limits,
  keep: (item: T) => boolean = () => true,
): Page<T> {
  checkPageSize(first, limits);
  const start = items.findIndex(({ id }) => id === after) + 1;
  if (after !== null && after !== undefined && start === 0) throw badCursor(after);

  const rest = items.slice(start).filter(keep);
  const nodes = rest.slice(0, first);
  return {
    nodes,
    pageInfo: { hasNextPage: rest.length > first, endCursor: nodes.at(-1)?.id ?? null },
    totalCount: items.filter(keep).length,
  };
}

export function mapPage<T, U>(page: Page<T>, convert: (node: T) => U): Page<U> {
  return { ...page, nodes: page.nodes.map(convert) };
}
