// The catalogue: products as a trusted source describes them.
import { checkType, quote } from '../activity/attributes.ts';
import { checkIdsAreExact } from '../activity/exact-ids.ts';
import type { AttributeType } from '../activity/schema.ts';
import { isJsonObject, type Json, type JsonObject, nestsDeeperThan } from '../common/json.ts';
import type { Limits } from '../common/limits.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';
import { isWebUrl } from '../content/escape.ts';

/** It may have keys of its own too. It is stored, so its shape only grows. */
export type Product = JsonObject & {
  readonly sku: string;
  readonly name?: string;
  readonly url?: string;
  readonly image?: string;
  /** Of one, in the account's currency. */
  readonly price?: number;
  readonly category?: string;
  readonly inStock?: boolean;
};

/** The keys to set, with `null` for those to clear. */
export type ProductChange = JsonObject & { readonly sku: string };

/** The subject of each is the SKU. */
export interface ProductEventData {
  /** The whole product, as it is from now on. */
  ProductSaved: Product;
  ProductDeleted: Record<string, never>;
}

const SKU_LENGTH_MAX = 256;

const STANDARD_KEYS = new Map<string, AttributeType>([
  ['sku', 'text'],
  ['name', 'text'],
  ['url', 'text'],
  ['image', 'text'],
  ['price', 'number'],
  ['category', 'text'],
  ['inStock', 'boolean'],
]);

/** Gives the standard keys their proper types, or refuses with the reason. */
export function checkChange(sent: unknown, limits: Limits): ProductChange {
  if (!isJsonObject(sent)) throw badInput('products', 'A product must be a JSON object.');
  if (nestsDeeperThan(sent, limits.nesting)) {
    throw limitExceeded('nesting', `The product nests deeper than the limit of ${limits.nesting}.`);
  }
  checkIdsAreExact(sent);

  const change = Object.fromEntries(
    Object.entries(sent).map(([key, value]) => [key, checkValue(key, value)]),
  );
  const { sku } = change;
  if (typeof sku !== 'string') throw badInput('sku', 'The product has no sku.');
  if (sku.length > SKU_LENGTH_MAX) {
    throw badInput('sku', `sku must have at most ${SKU_LENGTH_MAX} characters.`);
  }
  return { ...change, sku };
}

function checkValue(key: string, sent: Json): Json {
  const type = STANDARD_KEYS.get(key);
  if (type === undefined || sent === null) return sent;
  if (typeof sent === 'string' && sent.trim() === '') return null;

  const value = checkType(sent, type, key);
  if ((key === 'url' || key === 'image') && !isWebUrl(String(value))) {
    throw badInput(key, `${key} must start with http:// or https://, not ${quote(sent)}.`);
  }
  if (key === 'price' && Number(value) < 0) {
    throw badInput(key, `price must be 0 or more, not ${quote(sent)}.`);
  }
  return value;
}

export function changed(held: Product | undefined, change: ProductChange, limits: Limits): Product {
  const entries = Object.entries({ ...held, ...change }).filter(([, value]) => value !== null);
  const product = Object.fromEntries(entries) as Product;

  const bytes = Buffer.byteLength(JSON.stringify(product));
  if (bytes > limits.eventBytes) {
    const message = `The product would be ${bytes} bytes, over the limit of ${limits.eventBytes}.`;
    throw limitExceeded('eventBytes', message);
  }
  return product;
}

export function ownKeysOf(product: Product): JsonObject {
  return Object.fromEntries(Object.entries(product).filter(([key]) => !STANDARD_KEYS.has(key)));
}
