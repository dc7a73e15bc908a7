import { numberAt, skuOf, textAt } from '../activity/activity.ts';
import { type CurrencySettings, currencyCode, ratesFor, UNNAMED } from '../common/currency.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { type CartStep, openSteps, Purchases } from './cart-steps.ts';
import type { Cells } from './cells.ts';
import { fromUnits, toUnits } from './money.ts';
import { Sums } from './sums.ts';

const NO_ID = '';
/** How many carts hold the unnamed one's steps too. It bounds the work that a stranger can cause. */
const SHARERS_MAX = 10;

export interface CartLine extends JsonObject {
  readonly quantity: number;
}

export interface Cart {
  /** By SKU, or by name for an item without one. */
  readonly lines: ReadonlyMap<string, CartLine>;
  /** In the account's currency. */
  readonly value?: number;
  readonly url?: string;
  readonly updated?: Instant;
}

/**
 * The cart with this id, where `''` is that of the steps with none. Without `cartId`, it is the
 * one that was changed last, of those that have something in them.
 */
export function cartOf(
  facts: Cells,
  valuesMax: number,
  settings: CurrencySettings,
  cartId?: string,
): Cart {
  const purchases = new Purchases(facts, valuesMax);
  const carts = stepsByCart(openSteps(facts, purchases, valuesMax), purchases);
  if (cartId !== undefined) return cartAfter(carts.get(cartId) ?? [], settings);

  let latestEmpty: Cart | undefined;
  for (const steps of [...carts.values()].reverse()) {
    const cart = cartAfter(steps, settings);
    if (cart.lines.size > 0 || cart.value) return cart;
    latestEmpty ??= cart;
  }
  return latestEmpty ?? cartAfter([], settings);
}

/**
 * Each cart's steps, with the cart that was changed last at the end. Many shops name a cart on only
 * some of its events, so a cart that no `cart-add` names also holds what was added with no id.
 */
function stepsByCart(steps: readonly CartStep[], purchases: Purchases): Map<string, CartStep[]> {
  const filled = new Set(
    steps.flatMap(({ type, cartId }) => (type === 'cart-add' ? [cartId] : [])),
  );
  const unfilled = steps.flatMap(({ cartId }) => (cartId && !filled.has(cartId) ? cartId : []));
  const mayShare = new Set([...new Set(unfilled.reverse())].slice(0, SHARERS_MAX));
  const carts = new Map<string, CartStep[]>();
  const holders = new Map<string | undefined, string>();
  const sharers = new Set<string>();
  let previous = NO_ID;
  let checkedOut: string | undefined;

  const add = (id: string, step: CartStep) => {
    const held = carts.get(id) ?? (sharers.has(id) ? [...(carts.get(NO_ID) ?? [])] : []);
    held.push(step);
    carts.delete(id);
    carts.set(id, held);
  };
  const guessFor = (step: CartStep) => {
    if (step.type === 'cart-add') return NO_ID;
    const holder = step.items
      .map((item) => holders.get(lineKeyOf(item)))
      .find((id) => id !== undefined);
    if (step.type === 'checkout') return holder ?? previous;
    return holder ?? (purchases.hasOneSince(step) ? undefined : previous);
  };

  for (const step of steps) {
    const id = step.cartId ?? guessFor(step);
    if (id === undefined) continue;

    if (mayShare.has(id)) {
      sharers.delete(id);
      sharers.add(id);
    }
    add(id, step);
    if (id === NO_ID) for (const sharer of sharers) add(sharer, step);

    previous = id;
    if (step.type === 'checkout' && step.cartId === undefined) checkedOut = id;
    if (step.type !== 'cart-remove')
      for (const item of step.items) holders.set(lineKeyOf(item), id);
  }

  // The steps with no id are best told by the named cart that they turned out to be of.
  const alias = carts.has(NO_ID) ? [...sharers].at(-1) : checkedOut;
  const aliased = alias === undefined ? undefined : carts.get(alias);
  return aliased
    ? new Map([[NO_ID, aliased], ...[...carts].filter(([id]) => id !== NO_ID)])
    : carts;
}

function cartAfter(steps: readonly CartStep[], settings: CurrencySettings): Cart {
  const lines = new Map<string, CartLine>();
  for (const { type, items, currency } of steps) {
    for (const item of items) applyItem(lines, type, currency ? { currency, ...item } : item);
  }

  const lastStep = steps.at(-1);
  const currency = steps.findLast((step) => step.currency)?.currency ?? UNNAMED;
  const sums =
    lastStep?.totalValue === undefined
      ? sumsOfLines(lines, currency)
      : new Sums().add(currency, toUnits(lastStep.totalValue));
  const units = sums.size === 0 ? 0 : sums.convert(ratesFor(settings, sums.keys()));
  return {
    lines,
    value: lastStep && units && fromUnits(units),
    url: steps.findLast((step) => step.returnUrl)?.returnUrl,
    updated: lastStep?.at,
  };
}

function lineKeyOf(item: JsonObject): string | undefined {
  return skuOf(item) ?? textAt(item, 'name');
}

function applyItem(lines: Map<string, CartLine>, type: string, item: JsonObject): void {
  const key = lineKeyOf(item);
  if (key === undefined) return;

  const line = lines.get(key);
  const quantity = quantityAfter(type, line?.quantity ?? 0, numberAt(item, 'quantity'));
  if (quantity > 0) lines.set(key, { ...line, ...item, quantity });
  else lines.delete(key);
}

function quantityAfter(type: string, held: number, stated: number | undefined): number {
  if (type === 'cart-add') return held + (stated ?? 1);
  // A removal that gives no quantity takes the whole line.
  if (type === 'cart-remove') return held - (stated ?? held);
  return stated ?? Math.max(held, 1);
}

function sumsOfLines(lines: Cart['lines'], currencyOfCart: string): Sums {
  const sums = new Sums();
  for (const line of lines.values()) {
    const units = toUnits((numberAt(line, 'value') ?? 0) * line.quantity);
    sums.add(currencyCode(textAt(line, 'currency')) ?? currencyOfCart, units);
  }
  return sums;
}
