import type { Catalog } from '../catalog/catalog.ts';
import { allLive } from '../catalog/lookup.ts';
import { memoized } from '../catalog/memo.ts';
import { thoseThat } from '../catalog/subsets.ts';
import { rulesOf } from '../journey/ownership.ts';
import type { Rule } from '../rules/rule.ts';
import { isShare, type Share, shareName } from '../rules/share.ts';
import { fieldRulesIn } from '../rules/walk.ts';
import { type Audience, isActive } from './audience.ts';
import { RFM_SHARES } from './rfm.ts';

/** By `shareName`. */
export type Shares = ReadonlyMap<string, Share>;

const sharesOfRule = memoized((rule: Rule) => fieldRulesIn(rule).filter(isShare));

const withShares = thoseThat(
  (each: Audience) =>
    isActive(each) && each.kind !== 'MANAGED' && sharesOfRule(each.rule).length > 0,
);

export function sharesIn(rules: readonly Rule[]): Shares {
  return new Map(rules.flatMap(sharesOfRule).map((share) => [shareName(share), share]));
}

export const SHARES_OF_RFM = sharesIn(RFM_SHARES);

/** Those that the account's own audiences and journeys go by. */
export function sharesInUse(catalog: Catalog): Shares {
  const rules = [
    ...withShares(catalog.audiences).map(({ rule }) => rule),
    ...allLive(catalog, 'journeys').flatMap(rulesOf),
  ];
  const shares = sharesIn(rules);

  // With only some of their thresholds, the RFM groups would hold the wrong people.
  const touchesRfm = [...SHARES_OF_RFM.keys()].some((name) => shares.has(name));
  return touchesRfm ? new Map([...shares, ...SHARES_OF_RFM]) : shares;
}
