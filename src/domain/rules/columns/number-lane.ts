import { addRow, type Bitset, WORD_BITS } from './bitset.ts';
import { capacityFor } from './growth.ts';

/** Past this many ranges, one search for each row beats one pass for each range. */
const PASSES_MAX = 8;

function addRange(values: Float64Array, from: number, below: number, into: Bitset): void {
  const words = Math.min(into.length, values.length / WORD_BITS);

  for (let i = 0; i < words; i++) {
    let word = 0;
    for (let bit = 0; bit < WORD_BITS; bit++) {
      const value = values[(i << 5) | bit] as number;
      // No branch, because the processor could not predict it.
      word |= (+(value >= from) & +(value < below)) << bit;
    }
    into[i] = (into[i] ?? 0) | word;
  }
}

function countUpTo(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? Infinity) <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The cuts at which the answer changes: a range starts at each even one and ends at each odd. */
function edgesOf(cuts: readonly number[], accepts: (value: number) => boolean): number[] {
  const edges: number[] = [];
  for (const cut of Float64Array.from(cuts).sort()) {
    if (accepts(cut) !== (edges.length % 2 === 1)) edges.push(cut);
  }
  return edges;
}

/** One number a row. NaN, which no range holds, marks a row without one. */
export class NumberLane {
  private values = new Float64Array(0);

  get bytes(): number {
    return this.values.byteLength;
  }

  get(row: number): number | undefined {
    const value = this.values[row];
    return Number.isNaN(value) ? undefined : value;
  }

  set(row: number, value: number | undefined): void {
    if (row >= this.values.length) {
      if (value === undefined) return;
      this.reach(row);
    }
    this.values[row] = value ?? Number.NaN;
  }

  /** Nothing, if none of these rows has a number. */
  pack(rows: Uint32Array): Float64Array | undefined {
    const { values } = this;
    if (values.length === 0) return undefined;

    const packed = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) packed[i] = values[rows[i] as number] ?? Number.NaN;
    return packed.every(Number.isNaN) ? undefined : packed;
  }

  /** Into the empty rows from `first` on. */
  unpack(first: number, packed: Float64Array | undefined): void {
    if (!packed) return;
    this.reach(first + packed.length - 1);
    this.values.set(packed, first);
  }

  /** `accepts` gives one answer from each cut up to the next, and the lowest cut is below all. */
  select(cuts: readonly number[], accepts: (value: number) => boolean, into: Bitset): void {
    const { values } = this;
    if (values.length === 0) return;

    const edges = edgesOf(cuts, accepts);
    if (edges.length > 2 * PASSES_MAX) {
      values.forEach((value, row) => {
        if (countUpTo(edges, value) % 2 === 1) addRow(into, row);
      });
      return;
    }

    for (let i = 0; i < edges.length; i += 2) {
      addRange(values, edges[i] ?? Infinity, edges[i + 1] ?? Infinity, into);
    }
  }

  private reach(row: number): void {
    if (row < this.values.length) return;
    const grown = new Float64Array(capacityFor(row)).fill(Number.NaN, this.values.length);
    grown.set(this.values);
    this.values = grown;
  }
}
