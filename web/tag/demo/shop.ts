// A single-page shop that uses the tag as any site would.
import { uuid } from '../browser.ts';
import type { Entity, Tag } from '../index.ts';
import { showAccount, signInOrOut, storedAccount } from './account.ts';
import { byId, inspect } from './inspector.ts';
import {
  cartView,
  messageView,
  type Product,
  productsView,
  productView,
  totalOf,
} from './views.ts';

declare const jstag: Tag;

jstag.init({ src: '/tag.js', stream: 'demo', identityToken: storedAccount()?.token });
inspect(jstag);
showAccount(storedAccount());

const products: Product[] = await (await fetch('/demo/products.json')).json();
let cart: Product[] = JSON.parse(sessionStorage.getItem('demo_cart') ?? '[]');

function addToCart(item: Product): void {
  jstag.send({ event: 'cart-add', item });
  cart = [...cart, item];
  go('/demo/cart');
}

function buy(): void {
  const transaction = { orderId: uuid(), total: totalOf(cart) };
  jstag.send({ event: 'purchase', items: cart, transaction });
  cart = [];
  go('/demo/thanks');
}

function viewOf(path: string, item: Product | undefined): HTMLElement[] {
  if (item) return productView(item, () => addToCart(item));
  if (path === '/demo/cart') return cartView(cart, buy);
  if (path === '/demo/thanks') return messageView('Thank you for your order');
  return productsView(products);
}

function render(): void {
  const item = products.find(({ url }) => url === location.pathname);
  sessionStorage.setItem('demo_cart', JSON.stringify(cart));
  byId('cart-link').textContent = cart.length > 0 ? `Cart (${cart.length})` : 'Cart';
  byId('view').replaceChildren(...viewOf(location.pathname, item));
  jstag.pageView({ item });
}

function go(path: string): void {
  history.pushState(null, '', path);
  scrollTo(0, 0);
  render();
}

addEventListener('popstate', render);
addEventListener('click', (event) => {
  const link = (event.target as Element).closest('a');
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(link.pathname);
});

function startAgain(): void {
  // Unlike `reset`, this also forgets which widgets the browser has seen.
  jstag.optOut();
  jstag.optIn();
  showAccount(undefined);
  cart = [];
  go('/demo');
}

byId('account').addEventListener('click', () => signInOrOut(jstag));
byId('restart').addEventListener('click', startAgain);
// A visitor in the campaign's holdout is shown nothing, which makes a poor demo.
jstag.on('entity.loaded', (_, { data }: Entity) => data.withheld.length > 0 && startAgain());

render();
