import { RoaringBitmap32 } from 'roaring-wasm';
import { type Profile, rowsOf } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import { decodeBitmap, encodeBitmap } from '../saved-bitmap.ts';

const NAME = 'importedRows';

/** For each unfinished import, the rows of the people whom it has changed so far. */
export class ImportedRows {
  private readonly byImport: Map<string, RoaringBitmap32>;
  private isSaved = true;

  constructor(database: ReadDatabase) {
    const saved = database.load<[string, string][]>(NAME) ?? [];
    this.byImport = new Map(saved.map(([id, rows]) => [id, decodeBitmap(rows)]));

    database.beforeCommit(() => {
      if (this.isSaved) return;
      const encoded = [...this.byImport].map(([id, rows]) => [id, encodeBitmap(rows)]);
      database.save(NAME, encoded);
      this.isSaved = true;
    });
  }

  /** Use it before the next `await`. */
  of(importId: string): RoaringBitmap32 | undefined {
    return this.byImport.get(importId);
  }

  add(importId: string, row: number): void {
    const rows = this.byImport.get(importId) ?? new RoaringBitmap32();
    this.byImport.set(importId, rows);
    if (rows.tryAdd(row)) this.isSaved = false;
  }

  /** A merge can move someone to another row. */
  follow(profile: Profile): void {
    if (!profile.formerRows) return;
    for (const [importId, rows] of this.byImport) {
      if (rowsOf(profile).some((row) => rows.has(row))) this.add(importId, profile.row);
    }
  }

  forget(importId: string): void {
    this.byImport.get(importId)?.dispose();
    this.byImport.delete(importId);
    this.isSaved = false;
  }

  close(): void {
    for (const rows of this.byImport.values()) rows.dispose();
  }
}
