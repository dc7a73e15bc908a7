import { nameKey } from '../paths.ts';

/** The names that each detail goes by, the best first: Baton's, Google's, and those of shops' exports. */
const NAMES = {
  sku: 'sku, variant sku, product sku, item sku, id, item id, product id, stock code',
  name: 'name, title, product name, product title, item name, product',
  url: 'url, link, product url, product link, permalink',
  image: 'image, image link, image url, variant image, image src, images, picture',
  category: 'category, product type, categories, product category, google product category',
  price: 'price, variant price, regular price, unit price',
  salePrice: 'sale price',
  saleDates: 'sale price effective date',
  saleStart: 'date sale price starts',
  saleEnd: 'date sale price ends',
  currency: 'currency, currency code',
  inStock: `in stock, availability, available, stock status, stock, quantity, qty, inventory,
    inventory quantity, variant inventory qty`,
};

export type Detail = keyof typeof NAMES;

const MEANINGS = new Map(
  Object.entries(NAMES).flatMap(([detail, names]) =>
    names
      .split(',')
      .map((name, rank) => [nameKey(name), { detail: detail as Detail, rank }] as const),
  ),
);

/** As in `Price (EUR)`. */
const QUALIFIER = /\s*[([](.*)[)\]]$/;

function meaningOf(column: string) {
  return MEANINGS.get(nameKey(column.replace(/^g:/, '').replace(QUALIFIER, '')));
}

export function detailOf(column: string): Detail | undefined {
  return meaningOf(column)?.detail;
}

export function qualifierOf(column: string): string {
  return QUALIFIER.exec(column)?.[1] ?? '';
}

/** The column that each detail is read from. */
export function columnsFor(columns: Iterable<string>): Map<Detail, string> {
  const known = [...columns].flatMap((column) => {
    const meaning = meaningOf(column);
    return meaning ? { column, ...meaning } : [];
  });
  const chosen = new Map<Detail, string>();
  for (const { detail, column } of known.sort((a, b) => a.rank - b.rank)) {
    if (!chosen.has(detail)) chosen.set(detail, column);
  }
  return chosen;
}
