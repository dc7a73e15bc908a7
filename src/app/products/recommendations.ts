import { latestSkusOf } from '../../domain/recommendation/baskets.ts';
import { recommend } from '../../domain/recommendation/recommend.ts';
import { RECOMMENDATIONS_MAX, type Strategy } from '../../domain/recommendation/wanted.ts';
import { sitesOf, withPage } from '../../domain/settings/sites.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { Basics, Reads, Uses } from '../services.ts';

/** All that a widget or a message may show of products. */
export type ProductReads = Reads<'items' | 'offers' | 'products' | 'sales'>;
export type RecommendationDeps = Basics & Uses<'publicUrl'> & ProductReads;

export interface RecommendationRequest {
  readonly strategy: Strategy;
  readonly count: number;
  /** The SKUs that it is about. By default the person's cart, or else their latest purchases. */
  readonly with?: readonly string[];
  /** The page that will show them. */
  readonly url?: string | null;
  /** It is for a message, which has no stranger's text. */
  readonly isTrustedOnly: boolean;
}

export type Recommendation = {
  readonly sku: string;
  readonly title: string;
  readonly url: string | null;
  readonly image: string | null;
  readonly category: string | null;
  /** The catalogue's, if it has one. */
  readonly price: number | null;
  readonly currency: string | null;
};

export function recommendationsFor(
  app: RecommendationDeps,
  person: Person,
  request: RecommendationRequest,
): Recommendation[] {
  const count = Math.min(request.count, RECOMMENDATIONS_MAX);
  if (count <= 0) return [];

  const { strategy } = request;
  const about = request.with ?? inHandOf(person);
  const affinities = strategy === 'personal' && person.field('affinities');
  const bought = person.field('purchasedSkus');
  const taste = {
    affinities: affinities instanceof Map ? affinities : new Map(),
    about,
    had: new Set<string>([...(bought instanceof Set ? bought : []), ...about]),
    sites: withPage(sitesOf(app.catalog, app.publicUrl), request.url),
    isTrustedOnly: request.isTrustedOnly,
  };
  const { items: shelf, sales } = app.models;
  return recommend({ shelf, sales }, strategy, taste, count).map((item) => {
    const price = app.models.products.get(item.sku)?.price ?? null;
    return {
      sku: item.sku,
      title: item.title ?? item.sku,
      url: item.url ?? null,
      image: item.image ?? null,
      category: item.category ?? null,
      price,
      currency: price === null ? null : app.catalog.settings.currency,
    };
  });
}

function inHandOf({ cart, facts }: Person): string[] {
  return cart.lines.size > 0 ? [...cart.lines.keys()] : latestSkusOf(facts);
}
