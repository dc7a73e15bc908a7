import type { Fields } from '../catalog/entity.ts';
import type { Rule } from '../rules/rule.ts';
import { allOf, anyOf, compare, EVERYONE, exists, not } from '../segments/algebra.ts';
import { AUDIENCE_DEFAULTS, type Audience, type AudienceCategory } from './audience.ts';
import { RFM_GROUPS } from './rfm.ts';

export const EVERYONE_ID = 'all';

const NEW = compare('firstSeen', 'AFTER', 'now-7d');
const POWER = allOf(
  compare('scoreQuantity', 'AT_LEAST', 50),
  compare('scoreFrequency', 'AT_LEAST', 50),
  compare('scoreIntensity', 'AT_LEAST', 25),
  compare('scoreMomentum', 'AT_LEAST', 40),
);
// At most four events, and none in 90 days.
const DORMANT = allOf(
  compare('scoreQuantity', 'AT_MOST', 30),
  compare('scoreFrequency', 'AT_MOST', 0),
);
// A shop may send a cart's value without its items.
const FILLED_CART = anyOf(exists('cartItems'), compare('cartValue', 'GREATER_THAN', 0));

interface Definition {
  readonly slug: string;
  readonly name: string;
  readonly description: string;
  readonly category: AudienceCategory;
  readonly rule: Rule;
}

const DEFINITIONS: readonly Definition[] = [
  {
    slug: EVERYONE_ID,
    name: 'All',
    description: 'Everyone.',
    category: 'LIFECYCLE',
    rule: EVERYONE,
  },
  {
    slug: 'smt_new',
    name: 'New',
    description: 'First seen in the last seven days.',
    category: 'LIFECYCLE',
    rule: NEW,
  },
  {
    slug: 'ly_known_email',
    name: 'Known email',
    description: 'Has an email address.',
    category: 'REACHABILITY',
    rule: exists('email'),
  },
  {
    slug: 'smt_power',
    name: 'Highly engaged',
    description: 'Not new, and active often, deeply and lately.',
    category: 'ENGAGEMENT',
    rule: allOf(POWER, not(NEW)),
  },
  {
    slug: 'smt_active',
    name: 'Currently engaged',
    description: 'Not new, and active lately, but not highly engaged.',
    category: 'ENGAGEMENT',
    rule: allOf(compare('scoreMomentum', 'GREATER_THAN', 10), not(POWER), not(NEW)),
  },
  {
    slug: 'smt_inactive',
    name: 'Previously engaged',
    description: 'Was active once, and has done little lately.',
    category: 'ENGAGEMENT',
    rule: allOf(compare('scoreMomentum', 'AT_MOST', 10), not(DORMANT), not(NEW)),
  },
  {
    slug: 'smt_dormant',
    name: 'Disengaged',
    description: 'Was hardly ever active, and has done nothing lately.',
    category: 'ENGAGEMENT',
    rule: allOf(DORMANT, not(NEW)),
  },
  {
    slug: 'baton_abandoned_cart',
    name: 'Abandoned cart',
    description: 'Has a cart that was last changed between an hour and seven days ago.',
    category: 'COMMERCE',
    rule: allOf(FILLED_CART, compare('cartUpdated', 'BETWEEN', ['now-7d', 'now-1h'])),
  },
  {
    slug: 'baton_repeat_buyers',
    name: 'Repeat buyers',
    description: 'Has bought at least twice.',
    category: 'COMMERCE',
    rule: compare('purchaseCount', 'AT_LEAST', 2),
  },
];

/** The audiences that every account has. Each one's id is its slug. */
export const MANAGED_AUDIENCES: readonly Fields<Audience>[] = [
  ...DEFINITIONS.map((definition) => ({ ...definition, personalization: true })),
  // How a shop ranks a buyer is not for that buyer's browser to read.
  ...RFM_GROUPS.map((group) => ({ ...group, category: 'COMMERCE' as const })),
].map((definition) => ({ ...AUDIENCE_DEFAULTS, ...definition, kind: 'MANAGED' }));
