// The ledger of a person's orders, and whose word counts for each. Browsers' statements are kept
// apart, so that a trusted source's replaces them whether it comes first or last.

import { type Activity, itemsOf, numberAt, textAt, valueAt } from '../activity/activity.ts';
import { browserOf, isProven } from '../activity/trust.ts';
import { UNNAMED } from '../common/currency.ts';
import {
  type Cell,
  type Cells,
  combineAll,
  earliest,
  entriesIn,
  latestIn,
  ledger,
  type Recorder,
} from './cells.ts';
import { amountOfItems } from './money.ts';

/**
 * A ledger of orders by id. Events without an order id are each an order of their own, so they
 * need no entry each, and are added up under the empty id.
 */
export const ORDERS = 'orders';
export const UNNUMBERED = '';

/** Among an order's notes: each browser's own notes, and which browser was logged first. */
const BY_BROWSER = 'byBrowser';
const FIRST_BROWSER = 'firstBrowser';
/** Stands for all of the person's proven browsers. No cookie has a leading space. */
const PROVEN = ' proven';

export type Notes = ReadonlyMap<string, Cell>;

/** One browser's word on a numbered order. */
export type BrowserOrder = readonly [orderId: string, browser: string];

export function isCancellation({ attributes }: Activity): boolean {
  return valueAt(attributes, 'transaction', 'cancelled') === true;
}

/** A purchase of a negative total or quantity. A negative price alone is a discount on its order. */
export function isCreditNote(activity: Activity): boolean {
  if (activity.type !== 'purchase' || isCancellation(activity)) return false;

  const items = itemsOf(activity);
  if (items.length > 0 && items.every((item) => (numberAt(item, 'quantity') ?? 1) < 0)) return true;

  const total = numberAt(activity.attributes, 'transaction', 'total');
  return (total ?? (orderIdOf(activity) === UNNUMBERED ? (amountOfItems(activity) ?? 0) : 0)) < 0;
}

/** The event as the refund that it is, if it is a credit note. */
export function withTrueType(activity: Activity): Activity & { readonly isCreditNote?: true } {
  return isCreditNote(activity) ? { ...activity, type: 'refund', isCreditNote: true } : activity;
}

export function isOfOrder({ type }: Activity): boolean {
  return type === 'purchase' || type === 'refund';
}

/** Whether it can take from what a person has spent. */
export function undoesOrder(activity: Activity): boolean {
  if (activity.type !== 'purchase') return activity.type === 'refund';
  return isCancellation(activity) || isCreditNote(activity) || (amountOfItems(activity) ?? 0) < 0;
}

export function orderIdOf({ attributes }: Activity): string {
  return textAt(attributes, 'transaction', 'orderId') ?? UNNUMBERED;
}

export function browserOrderIn(activity: Activity): BrowserOrder | undefined {
  if (!activity.proven || !isOfOrder(activity)) return undefined;
  const orderId = orderIdOf(activity);
  if (orderId === UNNUMBERED) return undefined;
  return [orderId, isProven(activity) ? PROVEN : browserOf(activity)];
}

/** Takes the notes that an event makes on its order. */
export function orderRecorder(activity: Activity, position: string, record: Recorder): Recorder {
  const note: Recorder = (name, cell) =>
    record(ORDERS, ledger(orderIdOf(activity), ledger(name, cell)));
  const [, browser] = browserOrderIn(activity) ?? [];
  if (browser === undefined) return note;

  note(FIRST_BROWSER, earliest(browser, { at: 0, order: position }));
  return (name, cell) => note(BY_BROWSER, ledger(browser, ledger(name, cell)));
}

function notesOf(facts: Cells, orderId: string): Notes {
  return entriesIn(entriesIn(facts.get(ORDERS)).get(orderId));
}

function isGivenByTrustedSource(notes: Notes): boolean {
  return notes.has('count');
}

/** A browser speaks of an order that a trusted source has given. */
export function restatesOrder(activity: Activity, facts: Cells): boolean {
  return (
    activity.proven !== undefined &&
    orderIdOf(activity) !== UNNUMBERED &&
    isGivenByTrustedSource(notesOf(facts, orderIdOf(activity)))
  );
}

function believedBrowser(notes: Notes): string | undefined {
  if (!notes.has(BY_BROWSER) || isGivenByTrustedSource(notes)) return undefined;
  if (entriesIn(notes.get(BY_BROWSER)).has(PROVEN)) return PROVEN;
  return String(latestIn(notes.get(FIRST_BROWSER)));
}

export function isBelieved([orderId, browser]: BrowserOrder, facts: Cells): boolean {
  return believedBrowser(notesOf(facts, orderId)) === browser;
}

/** A trusted refund applies to a browser's order too. */
function believedNotes(notes: Notes): Notes {
  const browser = believedBrowser(notes);
  if (browser === undefined) return notes;

  const joined = new Map(structuredClone(entriesIn(entriesIn(notes.get(BY_BROWSER)).get(browser))));
  combineAll(joined, new Map(notes), Number.POSITIVE_INFINITY);
  return joined;
}

/** The notes that count for one order. */
export function orderIn(facts: Cells, orderId: string): Notes {
  return believedNotes(notesOf(facts, orderId));
}

export function* ordersIn(facts: Cells): Iterable<[orderId: string, notes: Notes]> {
  for (const [orderId, order] of entriesIn(facts.get(ORDERS))) {
    yield [orderId, believedNotes(entriesIn(order))];
  }
}

/** Whether a trusted source, or a browser with an identity token, gave this numbered order. */
export function isVouchedOrder(facts: Cells, orderId: string): boolean {
  return (believedBrowser(notesOf(facts, orderId)) ?? PROVEN) === PROVEN;
}

export function isCancelled(notes: Notes): boolean {
  return latestIn(notes.get('cancelled')) === true;
}

/** It holds for those of the order's amounts that name none. */
export function currencyOfOrder(notes: Notes): string {
  return String(latestIn(notes.get('currency')) ?? UNNAMED);
}
