/** Row `r` is bit `r % 32` of word `r / 32`. Rows past the end are not in the set. */
export type Bitset = Uint32Array;

export const WORD_BITS = 32;

export function emptyBitset(rowCount: number): Bitset {
  return new Uint32Array(Math.ceil(rowCount / WORD_BITS));
}

export function fullBitset(rowCount: number): Bitset {
  const bits = emptyBitset(rowCount).fill(0xffffffff);
  const rest = rowCount % WORD_BITS;
  if (rest > 0) bits[bits.length - 1] = 2 ** rest - 1;
  return bits;
}

export function hasRow(bits: Bitset, row: number): boolean {
  return ((bits[row >>> 5] ?? 0) & (1 << row)) !== 0;
}

export function addRow(bits: Bitset, row: number): void {
  bits[row >>> 5] = (bits[row >>> 5] ?? 0) | (1 << row);
}

export function removeRow(bits: Bitset, row: number): void {
  bits[row >>> 5] = (bits[row >>> 5] ?? 0) & ~(1 << row);
}

/** Changes and returns `bits`, as do `unite` and `subtract`. */
export function intersect(bits: Bitset, other: Bitset): Bitset {
  for (let i = 0; i < bits.length; i++) bits[i] = (bits[i] ?? 0) & (other[i] ?? 0);
  return bits;
}

export function unite(bits: Bitset, other: Bitset): Bitset {
  for (let i = 0; i < bits.length; i++) bits[i] = (bits[i] ?? 0) | (other[i] ?? 0);
  return bits;
}

export function subtract(bits: Bitset, other: Bitset): Bitset {
  for (let i = 0; i < bits.length; i++) bits[i] = (bits[i] ?? 0) & ~(other[i] ?? 0);
  return bits;
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export function countRows(bits: Bitset): number {
  let count = 0;
  for (let i = 0; i < bits.length; i++) count += countBits(bits[i] ?? 0);
  return count;
}

/** In ascending order. */
export function forEachRow(bits: Bitset, visit: (row: number) => void): void {
  for (let i = 0; i < bits.length; i++) {
    for (let word = (bits[i] ?? 0) | 0; word !== 0; word &= word - 1) {
      visit(i * WORD_BITS + lowestBit(word));
    }
  }
}

/** Up to `count` rows, spread evenly over the set, in ascending order. */
export function spreadRows(bits: Bitset, count: number): number[] {
  const gap = Math.max(1, countRows(bits) / count);
  const rows: number[] = [];
  let passed = 0;

  for (let i = 0; i < bits.length && rows.length < count; i++) {
    const after = passed + countBits(bits[i] ?? 0);
    for (let word = (bits[i] ?? 0) | 0; word !== 0 && rows.length * gap < after; word &= word - 1) {
      if (rows.length * gap < ++passed) rows.push(i * WORD_BITS + lowestBit(word));
    }
    passed = after;
  }
  return rows.slice(0, count);
}
