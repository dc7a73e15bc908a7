import type { Item } from './item.ts';

export interface Shelf {
  /** The items of a topic, or all of them, most popular first. */
  byPopularity(topic?: string): Iterable<Item>;
}

export interface Taste {
  readonly affinities: ReadonlyMap<string, number>;
  readonly bought: ReadonlySet<string>;
  /** The page that the items are for. */
  readonly url?: string | null;
}

const TOPICS_MAX = 5;
/** Bounds the search where most of the popular items are bought or lead elsewhere. */
const SKIPS_MAX = 500;
/** Popularity is worth at most this much affinity, so it mostly orders items of one topic. */
const POPULARITY_SHARE = 0.15;

export function recommend(shelf: Shelf, taste: Taste, count: number): Item[] {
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

function firstSuitable(items: Iterable<Item>, taste: Taste, count: number): Item[] {
  const found: Item[] = [];
  let skips = 0;
  for (const item of items) {
    if (taste.bought.has(item.sku) || leadsAstray(item, taste.url)) skips += 1;
    else found.push(item);
    if (found.length === count || skips === SKIPS_MAX) break;
  }
  return found;
}

/** A link that any visitor could have sent must stay on the site that shows it. */
function leadsAstray({ url, hasUntrustedUrl }: Item, page: Taste['url']): boolean {
  if (url === undefined || !hasUntrustedUrl) return false;
  const base = page && /^https?:/i.test(page) && URL.canParse(page) ? page : 'https://no.invalid';
  return !URL.canParse(url, base) || new URL(url, base).host !== new URL(base).host;
}
