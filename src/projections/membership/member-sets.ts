import { RoaringBitmap32 } from 'roaring-wasm';
import type { ReadDatabase } from '../database.ts';
import { Table, withPrefix } from '../table.ts';

export type Rows = Pick<RoaringBitmap32, 'size' | 'has' | 'rank' | 'sliceArray' | 'toArray'>;

/** The members of each audience as a bitmap of rows, with the definition it was built for. */
export class MemberSets {
  private readonly bitmaps = new Map<string, RoaringBitmap32>();
  private readonly fingerprints: Map<string, string>;
  private readonly saved: Table<string, RoaringBitmap32>;
  private readonly nobody = new RoaringBitmap32();

  constructor(database: ReadDatabase) {
    this.saved = new Table(database, {
      name: 'members',
      keyType: 'TEXT',
      cacheSize: 1,
      codec: {
        encode: (bitmap) => bitmap.serialize('portable'),
        decode: (bytes: Uint8Array) => RoaringBitmap32.deserialize(bytes, 'portable'),
      },
    });
    for (const [id, bitmap] of this.saved.range(...withPrefix(''))) this.bitmaps.set(id, bitmap);

    this.fingerprints = new Map(database.load('fingerprints') ?? []);
    database.beforeCommit(() => database.save('fingerprints', [...this.fingerprints]));
  }

  /** The live bitmap: it changes with the next event. */
  of(audienceId: string): Rows {
    return this.bitmaps.get(audienceId) ?? this.nobody;
  }

  ids(): string[] {
    return [...new Set([...this.bitmaps.keys(), ...this.fingerprints.keys()])];
  }

  /** Answers whether that was a change. */
  set(audienceId: string, row: number, isMember: boolean): boolean {
    if (this.of(audienceId).has(row) === isMember) return false;

    const bitmap = this.bitmaps.get(audienceId) ?? new RoaringBitmap32();
    if (isMember) bitmap.add(row);
    else bitmap.delete(row);
    this.bitmaps.set(audienceId, bitmap);
    this.saved.set(audienceId, bitmap);
    return true;
  }

  builtFor(audienceId: string): string | undefined {
    return this.fingerprints.get(audienceId);
  }

  /** With no fingerprint, the bitmap is marked as not to be trusted. */
  markBuilt(audienceId: string, fingerprint: string | undefined): void {
    if (fingerprint === undefined) this.fingerprints.delete(audienceId);
    else this.fingerprints.set(audienceId, fingerprint);
  }

  drop(audienceId: string): void {
    this.saved.delete(audienceId);
    this.fingerprints.delete(audienceId);
    this.bitmaps.get(audienceId)?.dispose();
    this.bitmaps.delete(audienceId);
  }
}
