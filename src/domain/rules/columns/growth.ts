import { WORD_BITS } from './bitset.ts';

const GROWTH = 1.5;

/** Whole words, so that a scan reads 32 rows at a time without looking for the end. */
export function capacityFor(index: number): number {
  return Math.ceil(((index + 1) * GROWTH) / WORD_BITS) * WORD_BITS;
}

/** The array itself if it reaches `index`, or else a longer copy. */
export function reaching(array: Uint32Array, index: number): Uint32Array {
  if (index < array.length) return array;

  const grown = new Uint32Array(capacityFor(index));
  grown.set(array);
  return grown;
}
