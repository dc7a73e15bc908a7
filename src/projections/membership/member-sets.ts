import { RoaringBitmap32 } from 'roaring-wasm';
import { addRow, type Bitset, emptyBitset, removeRow } from '../../domain/rules/columns/bitset.ts';
import { reaching } from '../../domain/rules/columns/growth.ts';

export type Rows = Pick<
  RoaringBitmap32,
  'size' | 'has' | 'intersects' | 'rank' | 'sliceArray' | 'toArray' | 'toUint32Array'
>;

/** The members of each audience as a bitmap of rows. */
export class MemberSets {
  readonly bitmaps = new Map<string, RoaringBitmap32>();
  /** Plain copies for the column driver, kept in step from the first time it asks. */
  private readonly bitsets = new Map<string, Bitset>();
  private readonly nobody = new RoaringBitmap32();

  /** The live bitmap: it changes with the next event. */
  of(audienceId: string): Rows {
    return this.bitmaps.get(audienceId) ?? this.nobody;
  }

  /** The same rows as `of`, and as live. */
  bitsOf(audienceId: string): Bitset {
    const known = this.bitsets.get(audienceId);
    if (known) return known;

    const rows = this.of(audienceId).toUint32Array();
    const bits = emptyBitset((rows.at(-1) ?? 0) + 1);
    for (const row of rows) addRow(bits, row);
    this.bitsets.set(audienceId, bits);
    return bits;
  }

  /** Answers whether that was a change. */
  set(audienceId: string, row: number, isMember: boolean): boolean {
    if (this.of(audienceId).has(row) === isMember) return false;

    const bitmap = this.bitmaps.get(audienceId) ?? new RoaringBitmap32();
    if (isMember) bitmap.add(row);
    else bitmap.delete(row);
    this.bitmaps.set(audienceId, bitmap);

    const copy = this.bitsets.get(audienceId);
    if (copy) {
      const bits = reaching(copy, row >>> 5);
      (isMember ? addRow : removeRow)(bits, row);
      this.bitsets.set(audienceId, bits);
    }
    return true;
  }

  drop(audienceId: string): void {
    this.bitmaps.get(audienceId)?.dispose();
    this.bitmaps.delete(audienceId);
    this.bitsets.delete(audienceId);
  }
}
