// What a profile keeps of its carts: the steps that changed them, and the purchases that void those.
import {
  type Activity,
  currencyOf,
  hasKnownTime,
  itemsOf,
  numberAt,
  textAt,
} from '../activity/activity.ts';
import { canonicalJson, type JsonObject } from '../common/json.ts';
import {
  type Cell,
  type Cells,
  compareStamps,
  entriesIn,
  latest,
  numberIn,
  type Recorder,
  type Stamp,
  sum,
  table,
} from './cells.ts';
import { isCancellation } from './orders.ts';

/** A table of steps, with how often each was taken. Its keys are `[cart id, type, step]` as JSON. */
const CART_STEPS = 'cartSteps';
/** The latest purchase that named no cart. */
const CART_EMPTIED = 'cartEmptied';
/** The latest purchase of each named cart. */
const CARTS_BOUGHT = 'cartsBought';

export const CART_CELLS = [CART_STEPS, CART_EMPTIED, CARTS_BOUGHT];

const STEP_TYPES = ['cart-add', 'cart-remove', 'checkout'];

export interface CartStep extends Stamp {
  readonly type: string;
  readonly cartId?: string;
  readonly items: readonly JsonObject[];
  readonly totalValue?: number;
  readonly currency?: string;
  readonly returnUrl?: string;
}

export function cartIdOf({ attributes }: Activity): string | undefined {
  return textAt(attributes, 'cart', 'cartId');
}

export function recordCart(
  activity: Activity,
  cartId: string | undefined,
  stamp: Stamp,
  record: Recorder,
): void {
  if (!hasKnownTime(activity)) return;

  if (activity.type === 'purchase' && !isCancellation(activity)) {
    if (cartId === undefined) record(CART_EMPTIED, latest(true, stamp));
    else record(CARTS_BOUGHT, table(cartId, latest(true, stamp)));
  } else if (STEP_TYPES.includes(activity.type)) {
    const step: CartStep = {
      ...stamp,
      type: activity.type,
      cartId,
      items: itemsOf(activity),
      totalValue: numberAt(activity.attributes, 'cart', 'totalValue'),
      currency: currencyOf(activity) || undefined,
      returnUrl: textAt(activity.attributes, 'cart', 'returnUrl'),
    };
    record(CART_STEPS, table(canonicalJson([cartId ?? '', step.type, step]), sum(1, stamp.at)));
  }
}

/** When a person's carts were emptied. */
export class Purchases {
  private readonly byCart: ReadonlyMap<string, Cell>;
  private readonly ofAll: Stamp | undefined;
  private readonly last: Stamp | undefined;

  constructor(facts: Cells, valuesMax: number) {
    this.byCart = entriesIn(facts.get(CARTS_BOUGHT), valuesMax);
    const named = stampsOf([...this.byCart.values()]);
    // A full table may have lost a purchase, so nothing before its oldest is taken to be open.
    const horizon = named.length >= valuesMax ? named[0] : undefined;
    this.ofAll = stampsOf([facts.get(CART_EMPTIED), horizon]).at(-1);
    this.last = named.at(-1);
  }

  /** A removal with no id outlives other carts' purchases, since it may be from one that is open. */
  voids(step: CartStep): boolean {
    if (isBy(step, this.ofAll)) return true;
    if (step.cartId !== undefined) return isBy(step, stampsOf([this.byCart.get(step.cartId)])[0]);
    return step.type !== 'cart-remove' && this.hasOneSince(step);
  }

  hasOneSince(step: CartStep): boolean {
    return isBy(step, this.last);
  }
}

/** Oldest first. */
function stampsOf(cells: readonly (Cell | undefined)[]): (Cell & Stamp)[] {
  return cells.flatMap((cell) => (cell && 'order' in cell ? [cell] : [])).sort(compareStamps);
}

function isBy(step: Stamp, purchase: Stamp | undefined): boolean {
  return purchase !== undefined && compareStamps(step, purchase) <= 0;
}

/** Drops the steps that the latest purchase of this cart, or of all, has made void. */
export function pruneCart(facts: Cells, cartId: string | undefined): void {
  const steps = facts.get(CART_STEPS);
  const bought =
    cartId === undefined ? facts.get(CART_EMPTIED) : entriesIn(facts.get(CARTS_BOUGHT)).get(cartId);
  if (steps?.op !== 'table' || !bought) return;

  const starts =
    cartId === undefined
      ? ['']
      : [keyStart(cartId), keyStart('', 'cart-add'), keyStart('', 'checkout')];
  for (const [key, { at }] of steps.entries) {
    if (at < bought.at && starts.some((start) => key.startsWith(start))) steps.entries.delete(key);
  }
}

function keyStart(...parts: string[]): string {
  return JSON.stringify(parts).slice(0, -1);
}

/** The newest steps that no purchase has made void, oldest first. */
export function openSteps(facts: Cells, purchases: Purchases, valuesMax: number): CartStep[] {
  const rank = ({ type }: CartStep) => STEP_TYPES.indexOf(type);
  return [...entriesIn(facts.get(CART_STEPS))]
    .map(([json, cell]) => ({ json, step: JSON.parse(json)[2] as CartStep, times: numberIn(cell) }))
    .filter(({ step }) => !purchases.voids(step))
    .sort((a, b) => b.step.at - a.step.at || (a.json < b.json ? -1 : 1))
    .slice(0, valuesMax)
    .flatMap(({ step, times = 1 }) => Array<CartStep>(times).fill(step))
    .sort((a, b) => compareStamps(a, b) || rank(a) - rank(b));
}
