import { CATEGORIES, CITIES, DEVICES, PLANS } from './people.ts';

export interface BenchAudience {
  readonly slug: string;
  readonly filter: string;
}

/** Five rules, on five types of value. */
export const FIVE_RULES = `FILTER AND (country IN ("US", "GB", "NO"), visitCount >= 2,
  totalSpent > 100, lastSeen > "now-30d", channels INTERSECTS ("email"))`;

export const audienceSlug = (index: number) => `audience_${index}`;

const nth = <Item>(items: readonly Item[], n: number) => items[n % items.length] as Item;

/** Each takes how often it has been used before, and the slug of the audience before it. */
const SHAPES: ((n: number, previous: string) => string)[] = [
  (n) => `totalSpent > ${50 + 40 * n}`,
  (n) => `lastSeen > "now-${1 + 4 * n}d"`,
  (n) => `AND (country = "${nth(CITIES, n).country}", plan = "${nth(PLANS, n)}")`,
  (n) => `AND (categories INTERSECTS ("${nth(CATEGORIES, n)}"), purchaseCount < ${1 + (n % 2)})`,
  (n) => `AND (lastEvent.view > "now-${7 + n}d", eventsByDevice.${nth(DEVICES, n)} >= 1)`,
  (n, previous) => `AND (age BETWEEN ${18 + 3 * n} AND ${35 + 3 * n}, NOT INCLUDE ${previous})`,
  (n) => `affinities.${nth(CATEGORIES, n)} >= ${0.2 + 0.02 * n}`,
  (n) => `geodistance(location, "${nth(CITIES, n).lat},${nth(CITIES, n).lon}", ${20 + 3 * n})`,
  (n) => `AND (newsletter, renewal BETWEEN "now+0s" AND "now+${7 + 7 * n}d", EXISTS email)`,
  (n) => `OR (purchasedSkus LIKE "*-${n}", cartValue > ${100 + 10 * n}, visitCount > ${4 + n})`,
];

/** Ten shapes of rule, in turn: numbers, windows, text, sets, maps, nesting, interests, places. */
export function variedAudiences(count: number): BenchAudience[] {
  return Array.from({ length: count }, (_, index) => {
    const rule = nth(SHAPES, index)(Math.floor(index / SHAPES.length), audienceSlug(index - 1));
    return { slug: audienceSlug(index), filter: `FILTER ${rule}` };
  });
}
