// What the catalogue adds to the lines of a cart or an order.
import { numberAt, skuOf, textAt } from '../activity/activity.ts';
import type { JsonObject } from '../common/json.ts';
import type { Product } from './product.ts';

export interface Catalogue {
  /** That of its prices, if the account has one yet. */
  readonly currency: string | null;
  product(sku: string): Product | undefined;
}

const DETAILS = ['name', 'url', 'image', 'category'] as const;

function productOf(item: JsonObject, catalogue: Catalogue): Product | undefined {
  const sku = skuOf(item);
  return sku === undefined ? undefined : catalogue.product(sku);
}

/** Fills in each item's name, link, picture, category and price (`value`), where it has none. */
export function completeItems(items: readonly JsonObject[], catalogue: Catalogue): JsonObject[] {
  return items.map((item) => {
    const product = productOf(item, catalogue);
    if (!product) return item;

    const filled = { ...item };
    for (const key of DETAILS) {
      const detail = product[key];
      if (detail && !textAt(item, key)) filled[key] = detail;
    }
    const hasPrice = (numberAt(item, 'value') ?? numberAt(item, 'price')) !== undefined;
    return hasPrice ? filled : withCataloguePrice(filled, catalogue);
  });
}

/** The price brings its currency, or the event's would be shown with it. */
export function withCataloguePrice(item: JsonObject, catalogue: Catalogue): JsonObject {
  const price = productOf(item, catalogue)?.price;
  if (price === undefined) return item;
  return { ...item, value: price, currency: catalogue.currency, ...('price' in item && { price }) };
}
