// The ledger of a person's orders, and whose word counts for each. Browsers' statements are kept
// apart, so that a trusted source's replaces them whether it comes first or last.
import { type Activity, textAt, valueAt } from '../activity/activity.ts';
import { browserOf, isProven } from '../activity/trust.ts';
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

export function undoesOrder(activity: Activity): boolean {
  return activity.type === 'refund' || (activity.type === 'purchase' && isCancellation(activity));
}

export function orderIdOf({ attributes }: Activity): string {
  return textAt(attributes, 'transaction', 'orderId') ?? UNNUMBERED;
}

export function browserOrderIn(activity: Activity): BrowserOrder | undefined {
  if (!activity.proven || (activity.type !== 'purchase' && activity.type !== 'refund')) {
    return undefined;
  }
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

/** Each order with the notes that count. A trusted refund applies to a browser's order too. */
export function* ordersIn(facts: Cells): Iterable<[orderId: string, notes: Notes]> {
  for (const [orderId, order] of entriesIn(facts.get(ORDERS))) {
    const notes = entriesIn(order);
    const browser = believedBrowser(notes);
    if (browser === undefined) {
      yield [orderId, notes];
      continue;
    }

    const joined = new Map(
      structuredClone(entriesIn(entriesIn(notes.get(BY_BROWSER)).get(browser))),
    );
    combineAll(joined, new Map(notes), Number.POSITIVE_INFINITY);
    yield [orderId, joined];
  }
}
