import type { Activity } from '../activity/activity.ts';
import { canonicalJson, type Json } from '../common/json.ts';
import type { Instant } from '../common/time.ts';

/**
 * One fact about a person. Cells combine to the same result in any order, so a late event needs
 * no special path, and a merge is only a larger combination. `at` is the latest time that fed it.
 */
export type Cell =
  | { readonly op: 'sum' | 'min' | 'max'; at: Instant; value: number }
  | { readonly op: 'latest' | 'earliest'; at: Instant; order: string; value: Json }
  | { readonly op: 'table' | 'ledger' | 'recent'; at: Instant; readonly entries: Cells };

export type Cells = Map<string, Cell>;

/** When something happened. `order` is the log position, which settles ties of undated events. */
export interface Stamp {
  readonly at: Instant;
  readonly order: string;
}

export function stampOf({ time, undated }: Activity, position: string): Stamp {
  return { at: time, order: undated ? position : '' };
}

export const sum = (value: number, at: Instant): Cell => ({ op: 'sum', at, value });
export const min = (value: number, at: Instant): Cell => ({ op: 'min', at, value });
export const max = (value: number, at: Instant): Cell => ({ op: 'max', at, value });

export function latest(value: Json, { at, order }: Stamp): Cell {
  return { op: 'latest', at, order, value };
}

export function earliest(value: Json, { at, order }: Stamp): Cell {
  return { op: 'earliest', at, order, value };
}

/** Cells by key. Past the limit on values, the oldest drop off. */
export function table(key: string, cell: Cell): Cell {
  return { op: 'table', at: cell.at, entries: new Map([[key, cell]]) };
}

/** A table that keeps everything, for what must add up exactly. */
export function ledger(key: string, cell: Cell): Cell {
  return { op: 'ledger', at: cell.at, entries: new Map([[key, cell]]) };
}

/** A table that keeps its newest `RECENT_MAX` entries, whatever the limit on values is. */
export function recent(key: string, cell: Cell): Cell {
  return { op: 'recent', at: cell.at, entries: new Map([[key, cell]]) };
}

export function setItem(item: string, at: Instant): Cell {
  return table(item, max(1, at));
}

export function compareStamps(a: Stamp, b: Stamp): number {
  return a.at - b.at || compareText(a.order, b.order);
}

function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

// Trimming sorts the table, so it waits until a good many entries can go at once.
const TRIM_SLACK = 1.25;
export const RECENT_MAX = 5_000;

/** Adds `cell` to `cells`, which takes it over. */
export function combine(cells: Cells, name: string, cell: Cell, valuesMax: number): void {
  const held = cells.get(name);
  if (held === undefined) {
    cells.set(name, cell);
    return;
  }

  if ('order' in held && 'order' in cell) {
    const rank =
      compareStamps(cell, held) ||
      compareText(canonicalJson(cell.value), canonicalJson(held.value));
    if (held.op === 'latest' ? rank > 0 : rank < 0) cells.set(name, cell);
    return;
  }

  held.at = Math.max(held.at, cell.at);
  if ('entries' in held && 'entries' in cell) {
    combineAll(held.entries, cell.entries, valuesMax);
    const kept = held.op === 'recent' ? RECENT_MAX : valuesMax;
    if (held.op !== 'ledger' && held.entries.size > kept * TRIM_SLACK) {
      for (const [key] of newestFirst(held.entries).slice(kept)) held.entries.delete(key);
    }
  } else if (isNumeric(held) && isNumeric(cell)) {
    held.value =
      held.op === 'sum' ? held.value + cell.value : Math[held.op](held.value, cell.value);
  } else {
    throw new Error(`A ${cell.op} cell cannot be combined with a ${held.op} cell.`);
  }
}

export function combineAll(cells: Cells, added: Cells, valuesMax: number): void {
  for (const [name, cell] of added) combine(cells, name, cell, valuesMax);
}

/** For combining a cell that stays in use. */
export function copyOf(cell: Cell): Cell {
  if (!('entries' in cell)) return { ...cell };
  return { ...cell, entries: new Map([...cell.entries].map(([key, each]) => [key, copyOf(each)])) };
}

function isNumeric(cell: Cell): cell is Extract<Cell, { op: 'sum' | 'min' | 'max' }> {
  return cell.op === 'sum' || cell.op === 'min' || cell.op === 'max';
}

function newestFirst(entries: Cells): [string, Cell][] {
  return [...entries].sort(([keyA, a], [keyB, b]) => b.at - a.at || compareText(keyA, keyB));
}

export function numberIn(cell: Cell | undefined): number | undefined {
  return cell && isNumeric(cell) ? cell.value : undefined;
}

export function latestIn(cell: Cell | undefined): Json | undefined {
  return cell && 'order' in cell ? cell.value : undefined;
}

const NO_ENTRIES: ReadonlyMap<string, Cell> = new Map();

export function entriesIn(
  cell: Cell | undefined,
  valuesMax = Number.POSITIVE_INFINITY,
): ReadonlyMap<string, Cell> {
  if (!cell || !('entries' in cell)) return NO_ENTRIES;
  if (cell.entries.size <= valuesMax) return cell.entries;
  return new Map(newestFirst(cell.entries).slice(0, valuesMax));
}

/** Takes what an event says about a person, one cell at a time. */
export type Recorder = (name: string, cell: Cell) => void;
