// A product's price and stock over time, and which changes to them are news.
import { DAY_MS, type Instant } from '../common/time.ts';
import type { Product } from './product.ts';

/** How a product stood from one event of the products' stream on. */
export interface Offer {
  readonly sku: string;
  /** In the products' stream. Unlike a position, it survives a restore. */
  readonly revision: number;
  readonly position: string;
  readonly at: Instant;
  readonly price?: number;
  readonly inStock?: boolean;
  readonly isDeleted?: true;
}

export const PRODUCT_CHANGES = ['BACK_IN_STOCK', 'PRICE_DROP'] as const;
export type ProductChangeKind = (typeof PRODUCT_CHANGES)[number];

export interface ProductNews extends Offer {
  readonly kind: ProductChangeKind;
  /** For a drop: the lowest price of the week before. */
  readonly oldPrice?: number;
  /** For stock that ran out only briefly: when it did. */
  readonly briefGapAt?: Instant;
}

/** A price that goes up and comes down again within this time has not dropped. */
export const PRICE_MEMORY_MS = 7 * DAY_MS;
const BRIEF_GAP_MS = DAY_MS;

/** Feeds give 0 where they have no price. */
export function termsOf({ price, inStock }: Product): Pick<Offer, 'price' | 'inStock'> {
  return { price: price || undefined, inStock };
}

export function isAvailable(offer: Offer | undefined): offer is Offer {
  return offer !== undefined && !offer.isDeleted && offer.inStock !== false;
}

/** `earlier` is newest first, and reaches back to the offer that held a week ago. */
export function newsIn(offer: Offer, earlier: readonly Offer[]): ProductNews[] {
  if (!isAvailable(offer)) return [];
  // A product that is added again starts afresh.
  const deletion = earlier.findIndex(({ isDeleted }) => isDeleted);
  const past = deletion < 0 ? earlier : earlier.slice(0, deletion);
  return [restockIn(offer, past), dropIn(offer, past)].filter((news) => news !== undefined);
}

function restockIn(offer: Offer, past: readonly Offer[]): ProductNews | undefined {
  if (offer.inStock !== true || past[0]?.inStock !== false) return undefined;
  const ranOutAt = past[past.findIndex(isAvailable) - 1]?.at;
  const isBrief = ranOutAt !== undefined && offer.at - ranOutAt < BRIEF_GAP_MS;
  return { ...offer, kind: 'BACK_IN_STOCK', briefGapAt: isBrief ? ranOutAt : undefined };
}

function dropIn(offer: Offer, past: readonly Offer[]): ProductNews | undefined {
  const prices = past.flatMap(({ price }) => price ?? []);
  if (offer.price === undefined || prices.length === 0) return undefined;
  const oldPrice = prices.reduce((lowest, price) => Math.min(lowest, price));
  return offer.price < oldPrice ? { ...offer, kind: 'PRICE_DROP', oldPrice } : undefined;
}

export function hasDropped(from: number | undefined, to: number | undefined, percent: number) {
  if (from === undefined || to === undefined || to >= from) return false;
  // 19.90 to 17.91 is 10%, whatever binary fractions make of it.
  return (100 * (from - to)) / from >= percent - 1e-9;
}
