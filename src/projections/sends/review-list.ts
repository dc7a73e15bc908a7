import { RoaringBitmap32 } from 'roaring-wasm';
import type { ReadDatabase } from '../database.ts';

const NAME = 'sendReviews';

/**
 * The rows of the people whose sends may need queuing or cancelling. It only says where to look:
 * a row too many costs a look, and a rebuild starts with everyone in a target.
 */
export class ReviewList {
  /** Those who changed come first, so that they do not wait for the opening of a large target. */
  private readonly changed: RoaringBitmap32;
  private readonly swept: RoaringBitmap32;
  private readonly inHand = new Map<number, object>();
  private isSaved = true;

  constructor(database: ReadDatabase) {
    const [changed, swept] = database.load<string[]>(NAME) ?? [];
    this.changed = decode(changed);
    this.swept = decode(swept);

    database.beforeCommit(() => {
      if (!this.isSaved) database.save(NAME, [this.changed, this.swept].map(encode));
      this.isSaved = true;
    });
  }

  get size(): number {
    return this.changed.size + this.swept.size - this.changed.andCardinality(this.swept);
  }

  add(row: number): void {
    this.changed.add(row);
    this.inHand.delete(row);
    this.isSaved = false;
  }

  addAll(rows: readonly number[]): void {
    this.swept.addMany(rows);
    this.inHand.clear();
    this.isSaved = false;
  }

  first(count: number): number[] {
    const rows = [this.changed, this.swept].flatMap((each) => each.toArray(count));
    return [...new Set(rows)].slice(0, count);
  }

  /** The answer takes the row off the list, unless it has been added again meanwhile. */
  begin(row: number): () => void {
    const token = this.inHand.get(row) ?? {};
    this.inHand.set(row, token);

    return () => {
      if (this.inHand.get(row) !== token) return;
      this.inHand.delete(row);
      this.changed.delete(row);
      this.swept.delete(row);
      this.isSaved = false;
    };
  }

  close(): void {
    this.changed.dispose();
    this.swept.dispose();
  }
}

function encode(rows: RoaringBitmap32): string {
  return Buffer.from(rows.serialize('portable')).toString('base64');
}

function decode(text: string | undefined): RoaringBitmap32 {
  if (text === undefined) return new RoaringBitmap32();
  return RoaringBitmap32.deserialize(Buffer.from(text, 'base64'), 'portable');
}
