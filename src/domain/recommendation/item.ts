import { type Activity, categoriesOf, itemsOf, skuOf, textAt } from '../activity/activity.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { isSafeLink } from '../content/escape.ts';
import type { Product } from '../product/product.ts';

/** What one event says an item is. */
export interface Description {
  readonly title?: string;
  readonly url?: string;
  readonly image?: string;
  readonly category?: string;
  readonly untrusted?: true;
}

export interface Sighting {
  readonly sku: string;
  /** A `Description` as JSON, so that equal ones are counted together. */
  readonly description: string;
  readonly week: number;
  readonly weight: number;
}

/** The weight of an item's sightings, by description and week. Whole numbers subtract exactly. */
export type ItemHistory = Record<string, Record<number, number>>;

export interface Item extends Omit<Description, 'untrusted'> {
  readonly sku: string;
  readonly topics: readonly string[];
  /** The base-2 logarithm of its weight, with later weeks counting for more. */
  readonly popularity: number;
  /** The details that trusted sources gave, if they have named it. The others may be anyone's. */
  readonly trusted?: Description;
  readonly isOutOfStock?: boolean;
}

const WEIGHTS: Partial<Record<Activity['type'], number>> = {
  view: 1,
  click: 1,
  'cart-add': 2,
  checkout: 2,
  purchase: 3,
};
const HALF_LIFE_WEEKS = 4;
const TEXT_LENGTH_MAX = 1_000;

export function sightingsIn(activity: Activity): Sighting[] {
  const weight = WEIGHTS[activity.type];
  if (weight === undefined) return [];

  const items = itemsOf(activity);
  const week = weekOf(activity.time);
  // A view of one item is a view of its page. The query may be the visitor's own.
  const isItsPage = activity.type === 'view' && items.length === 1;
  const page = isItsPage ? textAt(activity.attributes, 'site', 'url') : undefined;

  return items.flatMap((item) => {
    const sku = bounded(skuOf(item));
    if (sku === undefined) return [];

    const description: Description = {
      title: bounded(textAt(item, 'name')),
      url: bounded(textAt(item, 'url') ?? linkTo(page)),
      image: bounded(textAt(item, 'image')),
      category: bounded(textAt(item, 'category')),
      untrusted: activity.untrusted,
    };
    return [{ sku, description: JSON.stringify(description), week, weight }];
  });
}

function bounded(text: string | undefined): string | undefined {
  return text !== undefined && text.length <= TEXT_LENGTH_MAX ? text : undefined;
}

/** Lytics' tag sends the page without its scheme. */
function linkTo(page: string | undefined): string | undefined {
  const [bare] = page?.split(/[?#]/, 1) ?? [];
  return !bare || /^(\/|https?:)/i.test(bare) ? bare : `https://${bare}`;
}

/** Each detail comes from the best description that has it: trusted, then latest, then commonest. */
export function itemFrom(sku: string, history: ItemHistory): Item {
  const versions = Object.entries(history)
    .map(([json, weeks]) => ({ json, said: JSON.parse(json) as Description, ...lastOf(weeks) }))
    .sort(
      (a, b) =>
        Number(a.said.untrusted ?? false) - Number(b.said.untrusted ?? false) ||
        b.week - a.week ||
        b.weight - a.weight ||
        (a.json < b.json ? -1 : 1),
    );
  const descriptions = versions.map(({ said }) => said);
  const details = detailsIn(descriptions);
  const trusted = detailsIn(descriptions.filter(({ untrusted }) => !untrusted));

  return {
    sku,
    ...details,
    topics: categoriesOf({ category: details.category ?? null }),
    popularity: popularityOf(versions.map(({ json }) => history[json] ?? {})),
    trusted: Object.values(trusted).some(Boolean) ? trusted : undefined,
  };
}

export function weekOf(time: Instant): number {
  return Math.floor(time / (7 * DAY_MS));
}

/** The base-2 logarithm of weights by week, with later weeks counting for more. */
export function popularityOf(tallies: readonly Readonly<Record<number, number>>[]): number {
  const counts = tallies.flatMap((weeks) => Object.entries(weeks));
  const newest = counts.reduce((last, [week]) => Math.max(last, Number(week)), -Infinity);
  let weight = 0;
  for (const [week, count] of counts) {
    weight += count * 2 ** ((Number(week) - newest) / HALF_LIFE_WEEKS);
  }
  return Math.log2(weight) + newest / HALF_LIFE_WEEKS;
}

function descriptionOf({ name: title, url, image, category }: Product): Description {
  return { title, url, image, category };
}

/** The catalogue outranks what trusted events said, detail by detail. */
export function trustedDescription(product?: Product, item?: Item): Description | undefined {
  if (!product) return item?.trusted;
  const details = detailsIn([descriptionOf(product), item?.trusted ?? {}]);
  return Object.values(details).some(Boolean) ? details : undefined;
}

export function asInCatalogue(item: Item, product: Product | undefined): Item {
  if (!product) return item;
  const details = detailsIn([descriptionOf(product), item]);
  const trusted = trustedDescription(product, item);
  return { ...item, ...details, trusted, isOutOfStock: product.inStock === false };
}

/** A product that no event has named. */
export function unseenItem({ sku, category = '' }: Product): Item {
  return { sku, topics: categoriesOf({ category }), popularity: Number.NEGATIVE_INFINITY };
}

function detailsIn(descriptions: readonly Description[]): Description {
  return {
    title: descriptions.find(({ title }) => title)?.title,
    url: descriptions.find(({ url }) => url && isSafeLink(url))?.url,
    image: descriptions.find(({ image }) => image && isSafeLink(image))?.image,
    category: descriptions.find(({ category }) => category)?.category,
  };
}

function lastOf(weeks: Record<number, number>): { week: number; weight: number } {
  const week = Math.max(...Object.keys(weeks).map(Number));
  return { week, weight: weeks[week] ?? 0 };
}
