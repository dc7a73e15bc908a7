import {
  type Activity,
  currencyOf,
  hasKnownTime,
  itemsOf,
  numberAt,
  skuOf,
  textAt,
} from '../activity/activity.ts';
import { type CurrencySettings, currencyCode, ratesFor, UNNAMED } from '../common/currency.ts';
import { canonicalJson, type JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import {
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
import { fromUnits, toUnits } from './money.ts';
import { isCancellation } from './orders.ts';
import { Sums } from './sums.ts';

/** A table of steps, keyed by their own JSON, with how often each was taken. */
export const CART_STEPS = 'cartSteps';
export const CART_EMPTIED = 'cartEmptied';

const STEP_TYPES = ['cart-add', 'cart-remove', 'checkout'];

interface CartStep extends Stamp {
  readonly type: string;
  readonly items: readonly JsonObject[];
  readonly totalValue?: number;
  readonly currency?: string;
  readonly returnUrl?: string;
}

export function recordCart(activity: Activity, stamp: Stamp, record: Recorder): void {
  if (!hasKnownTime(activity)) return;

  if (activity.type === 'purchase' && !isCancellation(activity)) {
    record(CART_EMPTIED, latest(true, stamp));
  } else if (STEP_TYPES.includes(activity.type)) {
    const step: CartStep = {
      ...stamp,
      type: activity.type,
      items: itemsOf(activity),
      totalValue: numberAt(activity.attributes, 'cart', 'totalValue'),
      currency: currencyOf(activity) || undefined,
      returnUrl: textAt(activity.attributes, 'cart', 'returnUrl'),
    };
    record(CART_STEPS, table(canonicalJson(step), sum(1, stamp.at)));
  }
}

/** Drops the steps that a purchase has made void. */
export function pruneCart(facts: Cells): void {
  const steps = facts.get(CART_STEPS);
  const emptied = facts.get(CART_EMPTIED);
  if (steps?.op !== 'table' || !emptied) return;

  for (const [step, { at }] of steps.entries) if (at < emptied.at) steps.entries.delete(step);
}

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

export function cartOf(facts: Cells, valuesMax: number, settings: CurrencySettings): Cart {
  const lines = new Map<string, CartLine>();
  const steps = stepsSincePurchase(facts, valuesMax);
  for (const { type, items, currency } of steps) {
    for (const item of items) applyItem(lines, type, currency ? { ...item, currency } : item);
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

function stepsSincePurchase(facts: Cells, valuesMax: number): CartStep[] {
  const emptied = facts.get(CART_EMPTIED);
  const since = emptied?.op === 'latest' ? emptied : undefined;

  return [...entriesIn(facts.get(CART_STEPS), valuesMax)]
    .filter(([, cell]) => !since || cell.at >= since.at)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([json, cell]) => Array<CartStep>(numberIn(cell) ?? 1).fill(JSON.parse(json)))
    .filter((step) => !since || compareStamps(step, since) > 0)
    .sort((a, b) => compareStamps(a, b) || STEP_TYPES.indexOf(a.type) - STEP_TYPES.indexOf(b.type));
}

function applyItem(lines: Map<string, CartLine>, type: string, item: JsonObject): void {
  const key = skuOf(item) ?? textAt(item, 'name');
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
