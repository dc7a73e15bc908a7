import { isOnSites } from '../settings/sites.ts';
import type { Item } from './item.ts';
import type { Strategy } from './wanted.ts';

export interface Shelf {
  /** The items of a topic, or all of them, most popular first. */
  byPopularity(topic?: string): Iterable<Item>;
  item(sku: string): Item | undefined;
  /** The catalogue's products that are not out of stock, whether or not anyone has seen them. */
  stocked(): Iterable<Item>;
}

/** What orders say. Each gives SKUs, best first. */
export interface Sales {
  bestsellers(): Iterable<string>;
  boughtWith(skus: readonly string[]): Iterable<string>;
}

export interface Taste {
  readonly affinities: ReadonlyMap<string, number>;
  /** The SKUs of the cart or the order that it is about. */
  readonly about: readonly string[];
  /** The SKUs not to offer. */
  readonly had: ReadonlySet<string>;
  /** Where a link that anyone could have sent may lead. */
  readonly sites: readonly string[];
  /** It is for a message, which has no stranger's text. */
  readonly isTrustedOnly?: boolean;
}

const NO_DETAILS = { title: undefined, url: undefined, image: undefined, category: undefined };
const TOPICS_MAX = 5;
/** Bounds the search where most of the popular items are bought, sold out or lead elsewhere. */
const SKIPS_MAX = 500;
/** Popularity is worth at most this much affinity, so it mostly orders items of one topic. */
const POPULARITY_SHARE = 0.15;

/** A list that comes out short is filled up with bestsellers, then with whatever there is. */
export function recommend(
  { shelf, sales }: { readonly shelf: Shelf; readonly sales: Sales },
  strategy: Strategy,
  taste: Taste,
  count: number,
): Item[] {
  function* itemsOf(skus: Iterable<string>) {
    for (const sku of skus) yield shelf.item(sku);
  }
  const firstChoices = {
    personal: () => byAffinity(shelf, taste, count),
    bestsellers: () => [],
    boughtTogether: () => itemsOf(sales.boughtWith(taste.about)),
  };
  const sources = [
    firstChoices[strategy],
    () => itemsOf(sales.bestsellers()),
    () => shelf.byPopularity(),
    () => shelf.stocked(),
  ];

  const found: Item[] = [];
  for (const source of sources) {
    if (found.length === count) break;
    const had = new Set([...taste.had, ...found.map(({ sku }) => sku)]);
    found.push(...firstSuitable(source(), { ...taste, had }, count - found.length));
  }
  return found;
}

function byAffinity(shelf: Shelf, taste: Taste, count: number): Item[] {
  const { affinities } = taste;
  const topics = [...affinities].sort(([, a], [, b]) => b - a).slice(0, TOPICS_MAX);

  const shortlist = new Map<string, Item>();
  for (const topic of [undefined, ...topics.map(([name]) => name)]) {
    const best = firstSuitable(shelf.byPopularity(topic), taste, count);
    for (const item of best) shortlist.set(item.sku, item);
  }

  const items = [...shortlist.values()];
  const top = Math.max(...items.map(({ popularity }) => popularity));
  const score = (item: Item) =>
    affinityFor(item, affinities) + POPULARITY_SHARE * 2 ** (item.popularity - top);
  return items.sort((a, b) => score(b) - score(a) || (a.sku < b.sku ? -1 : 1)).slice(0, count);
}

/** The mean over its category and that one's ancestors, so the exact category beats a sibling. */
function affinityFor({ topics }: Item, affinities: Taste['affinities']): number {
  return topics.reduce((mean, topic) => mean + (affinities.get(topic) ?? 0) / topics.length, 0);
}

function firstSuitable(items: Iterable<Item | undefined>, taste: Taste, count: number): Item[] {
  const found: Item[] = [];
  let skips = 0;
  for (const item of items) {
    const shown = item && !item.isOutOfStock && !taste.had.has(item.sku) && showable(item, taste);
    if (shown) found.push(shown);
    else skips += 1;
    if (found.length === count || skips === SKIPS_MAX) break;
  }
  return found;
}

/** The item as it may be shown, if at all. */
function showable(item: Item, { sites, isTrustedOnly }: Taste): Item | undefined {
  const { trusted } = item;
  if (isTrustedOnly) return trusted && { ...item, ...NO_DETAILS, ...trusted };

  const isSafe = (name: 'url' | 'image') => {
    const link = item[name];
    return link === undefined || link === trusted?.[name] || isOnSites(link, sites);
  };
  if (!isSafe('url')) return undefined;
  return isSafe('image') ? item : { ...item, image: undefined };
}
