import { RoaringBitmap32 } from 'roaring-wasm';
import { addRow, type Bitset, emptyBitset, removeRow } from '../../domain/rules/columns/bitset.ts';
import { reaching } from '../../domain/rules/columns/growth.ts';

export type Rows = Pick<
  RoaringBitmap32,
  'size' | 'has' | 'intersects' | 'rank' | 'sliceArray' | 'toArray' | 'toUint32Array'
>;

export function toBitset(members: Rows): Bitset {
  const rows = members.toUint32Array();
  const bits = emptyBitset((rows.at(-1) ?? 0) + 1);
  for (let i = 0; i < rows.length; i++) addRow(bits, rows[i] as number);
  return bits;
}

/** The members of each audience as a bitmap of rows. */
export class MemberSets {
  readonly bitmaps = new Map<string, RoaringBitmap32>();
  /** Rises with every change. */
  version = 0;
  /** Plain copies for the column driver, kept in step from the first time it asks. */
  private readonly bitsets = new Map<string, Bitset>();
  private readonly nobody = new RoaringBitmap32();

  /** The live bitmap: it changes with the next event. Do not change it. */
  of(audienceId: string): RoaringBitmap32 {
    return this.bitmaps.get(audienceId) ?? this.nobody;
  }

  /** The same rows as `of`, and as live. */
  bitsOf(audienceId: string): Bitset {
    const bits = this.bitsets.get(audienceId) ?? toBitset(this.of(audienceId));
    this.bitsets.set(audienceId, bits);
    return bits;
  }

  /** Answers whether that was a change. */
  set(audienceId: string, row: number, isMember: boolean): boolean {
    const hasChanged = isMember
      ? this.own(audienceId).tryAdd(row)
      : this.of(audienceId).delete(row);
    if (!hasChanged) return false;
    this.version += 1;

    const copy = this.bitsets.get(audienceId);
    if (copy) {
      const bits = reaching(copy, row >>> 5);
      (isMember ? addRow : removeRow)(bits, row);
      this.bitsets.set(audienceId, bits);
    }
    return true;
  }

  replace(audienceId: string, rows: RoaringBitmap32): void {
    this.own(audienceId).overwrite(rows);
    this.bitsets.delete(audienceId);
    this.version += 1;
  }

  drop(audienceId: string): void {
    this.version += 1;
    this.bitmaps.get(audienceId)?.dispose();
    this.bitmaps.delete(audienceId);
    this.bitsets.delete(audienceId);
  }

  /** Like `of`, but it is the same bitmap until the audience is dropped, even if it is empty now. */
  own(audienceId: string): RoaringBitmap32 {
    const known = this.bitmaps.get(audienceId);
    if (known) return known;
    const bitmap = new RoaringBitmap32();
    this.bitmaps.set(audienceId, bitmap);
    return bitmap;
  }
}
