import type { RoaringBitmap32 } from 'roaring-wasm';
import type { ReadDatabase } from '../database.ts';
import { decodeBitmap, encodeBitmap } from '../saved-bitmap.ts';

/**
 * The rows of the people for whom something may be due. It only says where to look:
 * a row too many costs a look, and a rebuild starts with everyone in a target.
 */
export class ReviewList {
  /** The last look found someone on it for whom something is due. */
  hasWork = false;
  /** Those who changed come first, so that they do not wait for the opening of a large target. */
  private readonly changed: RoaringBitmap32;
  private readonly swept: RoaringBitmap32;
  private readonly inHand = new Map<number, object>();
  private isSaved = true;

  constructor(database: ReadDatabase, name: string) {
    const [changed, swept] = database.load<string[]>(name) ?? [];
    this.changed = decodeBitmap(changed);
    this.swept = decodeBitmap(swept);

    database.beforeCommit(() => {
      if (!this.isSaved) database.save(name, [this.changed, this.swept].map(encodeBitmap));
      this.isSaved = true;
    });
  }

  get size(): number {
    return this.changed.size + this.swept.size - this.changed.andCardinality(this.swept);
  }

  has(row: number): boolean {
    return this.changed.has(row) || this.swept.has(row);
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

  first(count: number, except: readonly RoaringBitmap32[]): number[] {
    const rows = [this.changed, this.swept].flatMap((each) => firstRows(each, count, except));
    return [...new Set(rows)].slice(0, count);
  }

  /** Returns a function that removes the row, unless it has been added again meanwhile. */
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

function firstRows(rows: RoaringBitmap32, count: number, except: readonly RoaringBitmap32[]) {
  if (except.length === 0) return rows.toArray(count);
  const rest = rows.clone();
  for (const each of except) rest.andNotInPlace(each);
  const first = rest.toArray(count);
  rest.dispose();
  return first;
}
