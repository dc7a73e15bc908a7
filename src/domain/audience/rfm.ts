// Six groups that hold each buyer once, by recency, frequency and monetary value.
import { allOf, compare, not } from '../segments/algebra.ts';

/** With fewer, a third of the buyers says little, and the groups stay empty. */
export const RFM_BUYERS_MIN = 100;

const RECENT = compare('lastPurchase', 'TOP_PERCENT', 33);
// The two shares meet, and this one keeps out those who have never bought.
const NOT_RECENT = [compare('lastPurchase', 'BOTTOM_PERCENT', 67), not(RECENT)];
const LONG_AGO = compare('lastPurchase', 'BOTTOM_PERCENT', 33);
// Most buyers of most shops have one order, and a top share would take in that whole tie.
const SELDOM = compare('purchaseCount', 'BOTTOM_PERCENT', 67);
const BIG = compare('netSpent', 'TOP_PERCENT', 33);

export const RFM_SHARES = [RECENT, ...NOT_RECENT, LONG_AGO, SELDOM, BIG];

export const RFM_GROUPS = [
  {
    slug: 'baton_rfm_champions',
    name: 'RFM: Champions',
    description: 'Bought lately, buys often and spends much.',
    rule: allOf(RECENT, BIG, not(SELDOM)),
  },
  {
    slug: 'baton_rfm_loyal',
    name: 'RFM: Loyal',
    description: 'Bought lately, and either buys often or spends much.',
    rule: allOf(RECENT, not(allOf(BIG, not(SELDOM))), not(allOf(SELDOM, not(BIG)))),
  },
  {
    slug: 'baton_rfm_promising',
    name: 'RFM: Promising',
    description: 'Bought lately, but neither often nor for much so far.',
    rule: allOf(RECENT, SELDOM, not(BIG)),
  },
  {
    slug: 'baton_rfm_at_risk',
    name: 'RFM: At risk',
    description: 'Bought often or spent much, but not lately.',
    rule: allOf(...NOT_RECENT, not(allOf(SELDOM, not(BIG)))),
  },
  {
    slug: 'baton_rfm_drifting',
    name: 'RFM: Drifting',
    description: 'Bought seldom and for little, some time ago.',
    rule: allOf(...NOT_RECENT, not(LONG_AGO), SELDOM, not(BIG)),
  },
  {
    slug: 'baton_rfm_lapsed',
    name: 'RFM: Lapsed',
    description: 'Bought seldom and for little, long ago.',
    rule: allOf(LONG_AGO, not(RECENT), SELDOM, not(BIG)),
  },
];
