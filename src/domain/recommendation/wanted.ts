import type { JsonObject } from '../common/json.ts';

export const STRATEGIES = ['personal', 'bestsellers', 'boughtTogether'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const RECOMMENDATIONS_MAX = 12;
const RECOMMENDATIONS_DEFAULT = 4;

/** What a `RECOMMEND_CONTENT` detail asks for: as many as its own `items` leave room for. */
export function wantedIn(detail: JsonObject): { strategy: Strategy; count: number } {
  const { itemCount, items } = detail;
  const inAll = Number.isInteger(itemCount) ? Number(itemCount) : RECOMMENDATIONS_DEFAULT;
  return {
    strategy: STRATEGIES.find((each) => each === detail.strategy) ?? 'personal',
    count: Math.min(inAll, RECOMMENDATIONS_MAX) - (Array.isArray(items) ? items.length : 0),
  };
}
