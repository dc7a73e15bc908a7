export interface Product {
  readonly sku: string;
  readonly name: string;
  readonly category: string;
  readonly value: number;
}

/** What the made-up shop sells. */
export const PRODUCTS: readonly Product[] = [
  { sku: 'trail-shoes', name: 'Trail shoes', category: 'Running > Shoes', value: 119 },
  { sku: 'running-vest', name: 'Running vest', category: 'Running > Packs', value: 74.5 },
  { sku: 'wool-socks', name: 'Wool socks', category: 'Running > Clothing', value: 14.9 },
  { sku: 'two-person-tent', name: 'Two-person tent', category: 'Camping > Tents', value: 289 },
  { sku: 'sleeping-bag', name: 'Sleeping bag', category: 'Camping > Sleeping', value: 149 },
  { sku: 'camp-stove', name: 'Camp stove', category: 'Camping > Cooking', value: 59.9 },
  { sku: 'enamel-mug', name: 'Enamel mug', category: 'Camping > Cooking', value: 12.5 },
  { sku: 'day-pack', name: 'Day pack', category: 'Hiking > Packs', value: 84 },
  { sku: 'rain-jacket', name: 'Rain jacket', category: 'Hiking > Clothing', value: 139 },
  { sku: 'head-torch', name: 'Head torch', category: 'Hiking > Lights', value: 34.9 },
  { sku: 'bike-lights', name: 'Bike lights', category: 'Cycling > Lights', value: 44 },
  { sku: 'saddle-bag', name: 'Saddle bag', category: 'Cycling > Packs', value: 27.5 },
];

/** Where the demo's shop page has the product, on Baton's own address. */
export function shopLinks({ sku }: Product) {
  return { url: `/demo/products/${sku}`, image: `/demo/pictures/${sku}.svg` };
}

/** Links are left to the events, whose bare paths hold at whatever address the demo is opened. */
export const CATALOGUE = PRODUCTS.map(({ value, ...product }) => ({
  ...product,
  price: value,
  inStock: true,
}));
