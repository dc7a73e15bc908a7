// What an order adds to a formula is kept apart, in a ledger of parts, because it may yet be
// cancelled, restated, or replaced by a trusted source's word.

import type { Activity } from '../../activity/activity.ts';
import { UNNAMED } from '../../common/currency.ts';
import { canonicalJson } from '../../common/json.ts';
import type { Instant } from '../../common/time.ts';
import { type Cell, type Cells, compareStamps, entriesIn, numberIn, type Stamp } from '../cells.ts';
import {
  browserOrderIn,
  currencyOfOrder,
  isBelieved,
  isCancellation,
  isCancelled,
  isOfOrder,
  orderIdOf,
  orderIn,
  UNNUMBERED,
} from '../orders.ts';
import type { Sample } from './aggregates.ts';

type Kind = 'purchase' | 'refund' | 'cancellation';
type PartKey = [orderId: string, kind: Kind, browser?: string];

/** The part of the amounts that name a currency and are of no numbered order. */
export const LOOSE_AMOUNTS = JSON.stringify([UNNUMBERED, 'purchase']);

export interface Part {
  readonly cell: Cell;
  /** Of its amounts that name none. */
  readonly currency: string;
  /** When its order was placed, however much later it was restated. */
  readonly placed?: Instant;
}

export function partKeyOf(activity: Activity): string | undefined {
  const orderId = orderIdOf(activity);
  if (!isOfOrder(activity) || orderId === UNNUMBERED) return undefined;

  const kind =
    activity.type === 'refund' ? 'refund' : isCancellation(activity) ? 'cancellation' : 'purchase';
  const [, ...browser] = browserOrderIn(activity) ?? [];
  return JSON.stringify([orderId, kind, ...browser]);
}

/** A cancelled order counts for nothing but its cancellation. */
export function* countedParts(parts: Cell | undefined, facts: Cells): Iterable<Part> {
  for (const [key, cell] of entriesIn(parts)) {
    if (key === LOOSE_AMOUNTS) {
      yield { cell, currency: UNNAMED };
      continue;
    }

    const [orderId, kind, browser] = JSON.parse(key) as PartKey;
    if (browser !== undefined && !isBelieved([orderId, browser], facts)) continue;
    const notes = orderIn(facts, orderId);
    if (isCancelled(notes) !== (kind === 'cancellation')) continue;

    const placed = kind === 'purchase' ? numberIn(notes.get('placed')) : undefined;
    yield { cell, currency: currencyOfOrder(notes), placed };
  }
}

/** The samples that count once together, with their time. */
interface Sampling extends Stamp {
  readonly samples: readonly Sample[];
  readonly currency: string;
}

/** Of those that share an id, the earliest. */
export function samplingsIn(parts: readonly Part[]): Sampling[] {
  const byId = new Map<string, Sampling>();

  for (const part of parts) {
    if (part.cell.op !== 'ledger') continue;
    for (const [id, entry] of entriesIn(part.cell)) {
      if (!('order' in entry)) continue;
      const samples = entry.value as readonly Sample[];
      const at = entry.op === 'latest' ? (part.placed ?? entry.at) : entry.at;
      const sampling = {
        at,
        order: entry.order,
        samples,
        currency: samples[0]?.[2] ?? part.currency,
      };

      const held = byId.get(id);
      if (!held || outranks(sampling, held)) byId.set(id, sampling);
    }
  }
  return [...byId.values()];
}

/** A tie goes by the values, so that the order of arrival does not matter. */
function outranks(a: Sampling, b: Sampling): boolean {
  const rank = compareStamps(a, b);
  return rank === 0 ? canonicalJson(a) < canonicalJson(b) : rank < 0;
}
