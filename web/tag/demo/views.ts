import { element } from '../widgets/dom.ts';

export interface Product {
  sku: string;
  name: string;
  category: string;
  value: number;
  url: string;
  image: string;
}

const money = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });

export function totalOf(cart: Product[]): number {
  return cart.reduce((cents, { value }) => cents + Math.round(value * 100), 0) / 100;
}

function button(label: string, onClick: () => void): HTMLElement {
  const made = element('button', { type: 'button' }, label);
  made.addEventListener('click', onClick);
  return made;
}

export function productsView(products: Product[]): HTMLElement[] {
  const tiles = products.map(({ url, image, name, value }) =>
    element(
      'li',
      {},
      element('a', { href: url }, element('img', { src: image, alt: '' }), name),
      element('p', {}, money.format(value)),
    ),
  );
  return [
    element('h1', {}, 'Gear for the weekend'),
    element('p', {}, 'Browse, sign up and buy. Your audiences change, and so does what you see.'),
    element('ul', { class: 'products' }, ...tiles),
  ];
}

export function productView(product: Product, add: () => void): HTMLElement[] {
  const facts = element(
    'div',
    { class: 'stack' },
    element('p', {}, product.category),
    element('h1', {}, product.name),
    element('strong', {}, money.format(product.value)),
    button('Add to cart', add),
  );
  const image = element('img', { src: product.image, alt: '' });
  return [element('div', { class: 'product' }, image, facts)];
}

export function cartView(cart: Product[], buy: () => void): HTMLElement[] {
  if (cart.length === 0) return messageView('Your cart is empty');
  const lines = cart.map(({ name, value }) => element('li', {}, `${name}, ${money.format(value)}`));
  return [
    element('h1', {}, 'Your cart'),
    element(
      'div',
      { class: 'stack' },
      element('ul', {}, ...lines),
      button(`Pretend to pay ${money.format(totalOf(cart))}`, buy),
    ),
  ];
}

export function messageView(headline: string): HTMLElement[] {
  return [element('h1', {}, headline), element('a', { href: '/demo' }, 'Back to the products')];
}
