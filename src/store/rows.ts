// What the two SQL adapters share: an event as a row, and a row's number as a position.

import { badPosition } from './errors.ts';
import type { NewEvent, Position, StoredEvent } from './event-store.ts';
import { paced } from './pacing.ts';

export interface EncodedEvent {
  readonly type: string;
  readonly data: string;
  readonly metadata: string;
}

export interface EventRow extends EncodedEvent {
  readonly position: number;
  readonly stream: string;
  readonly revision: number;
}

const ROWS_A_STEP = 64;
const POSITION_DIGITS = 16;
const POSITION = new RegExp(`^\\d{${POSITION_DIGITS}}$`);

/** JSON escapes NUL and lone surrogates, so any database can hold the result as text. */
export function encodeEvent({ type, data, metadata }: NewEvent): EncodedEvent {
  return { type, data: JSON.stringify(data), metadata: JSON.stringify(metadata) };
}

export function decodeRow(row: EventRow): StoredEvent {
  return {
    stream: row.stream,
    revision: row.revision,
    position: formatPosition(row.position),
    type: row.type,
    data: JSON.parse(row.data),
    metadata: JSON.parse(row.metadata),
  };
}

/** A stream may be of any length, so it is fetched and decoded a few rows at a time. */
export async function decodeInSlices<Item>(
  items: readonly Item[],
  rowsOf: (some: readonly Item[]) => readonly EventRow[],
): Promise<StoredEvent[]> {
  const events: StoredEvent[] = [];
  for (let first = 0; first < items.length; first += ROWS_A_STEP) {
    const step = () =>
      events.push(...rowsOf(items.slice(first, first + ROWS_A_STEP)).map(decodeRow));
    // Most streams are short, and their readers should not wait behind long work.
    if (first === 0) step();
    else await paced(step);
  }
  return events;
}

export function formatPosition(position: number): Position {
  return String(position).padStart(POSITION_DIGITS, '0');
}

/** Rows are numbered from 1, so "after 0" is the start of the log. */
export function parsePosition(position: Position | undefined): number {
  if (position === undefined) return 0;
  if (!POSITION.test(position)) throw badPosition(position);
  return Number(position);
}
