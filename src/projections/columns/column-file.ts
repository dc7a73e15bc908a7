import { deserialize, serialize } from 'node:v8';
import type { RoaringBitmap32 } from 'roaring-wasm';
import { Column, type PackedColumn } from '../../domain/rules/columns/column.ts';
import type { Place } from '../../domain/rules/rule.ts';
import { ReadDatabase } from '../database.ts';
import { decodeBitmap, encodeBitmap } from '../saved-bitmap.ts';
import { PARTITION_ROWS, StoredRows } from '../stored-rows.ts';
import type { Timers } from '../timers.ts';

/** A chunk is one column on one partition's rows. Its key is their first, plus the column's slot. */
const CHUNK_ROWS = PARTITION_ROWS;
const SLOTS = PARTITION_ROWS;

/** A chunk is not worth writing for a row or two, so this many may wait to be read after a crash. */
const UNSAVED_MIN = 2_000;
const UNSAVED_SHARE = 0.015;

export interface SavedColumn extends Place {
  readonly column: Column;
  readonly version: string;
  readonly changesWithTime: boolean;
}

interface Listing extends Omit<SavedColumn, 'column'> {
  readonly slot: number;
}

interface Chunk {
  readonly values: PackedColumn;
  /** When each value that changes with time must be read again. */
  readonly timers?: Float64Array;
}

interface Shelf {
  readonly slot: number;
  /** The chunks whose saved values are behind. */
  readonly changed: Set<number>;
  /** The chunks that were never saved. The column is listed in the file once there are none. */
  readonly missing: Set<number>;
}

/** The columns that a file holds, so that a rebuild can have the same ones ready. */
export function placesSavedIn(file: string): Place[] {
  return (ReadDatabase.peek<Listing[]>(file, 'columns') ?? []).map(({ field, key }) => ({
    field,
    key,
  }));
}

const chunkOf = (row: number) => Math.floor(row / CHUNK_ROWS);

/**
 * The loaded columns in the read models' file. Scattered events touch every chunk, so a commit saves
 * only a few, and lists the rows that the others are behind on. A start reads those from the profiles.
 */
export class ColumnFile {
  /** The rows whose values in memory came from a chunk that was behind. */
  readonly stale: RoaringBitmap32;
  private readonly unsaved: RoaringBitmap32;
  private readonly shelves = new Map<SavedColumn, Shelf>();
  private readonly chunks: StoredRows<number>;
  private nextChunk = 0;
  private hasChanged = false;

  constructor(
    private readonly database: ReadDatabase,
    private readonly timers: Timers,
    private readonly rowCount: () => number,
  ) {
    this.chunks = new StoredRows(database, {
      name: 'columns',
      keyType: 'INTEGER',
      partitioned: true,
    });
    this.unsaved = decodeBitmap(database.load('unsavedColumnRows'));
    this.stale = this.unsaved.clone();
  }

  /** Reads the saved columns, the least recently used first. `adopt` says what stands for each. */
  restore(adopt: (saved: SavedColumn) => SavedColumn | undefined): void {
    const listings = this.database.load<Listing[]>('columns') ?? [];
    const abandoned = new Set(this.database.load<number[]>('columnSlots'));

    for (const { slot, ...listing } of listings) {
      const saved = adopt({ ...listing, column: new Column() });
      if (!saved) continue;
      abandoned.delete(slot);
      this.shelves.set(saved, { slot, changed: new Set(), missing: new Set() });
      for (const chunk of this.allChunks()) this.read(saved, slot, chunk);
    }
    for (const slot of abandoned) this.clear(slot);
  }

  /** For a column that has just been loaded. */
  add(saved: SavedColumn): void {
    const taken = new Set([...this.shelves.values()].map(({ slot }) => slot));
    let slot = 0;
    while (taken.has(slot)) slot += 1;
    if (slot >= SLOTS) return;

    this.shelves.set(saved, { slot, changed: new Set(), missing: new Set(this.allChunks()) });
    this.hasChanged = true;
    this.database.commitRequests.emit();
  }

  /** Makes it the most recently used. */
  use(saved: SavedColumn): void {
    const shelf = this.shelves.get(saved);
    if (!shelf) return;
    this.shelves.delete(saved);
    this.shelves.set(saved, shelf);
  }

  remove(saved: SavedColumn): void {
    const shelf = this.shelves.get(saved);
    if (!shelf) return;
    this.shelves.delete(saved);
    this.clear(shelf.slot);
  }

  rowChanged(row: number, columns: readonly SavedColumn[]): void {
    if (columns.length === 0) return;
    for (const saved of columns) this.shelves.get(saved)?.changed.add(chunkOf(row));
    this.hasChanged = this.unsaved.tryAdd(row) || this.hasChanged;
  }

  /** Leaves no trace of what these rows held before the values that are in memory. */
  scrub(rows: readonly number[]): void {
    const chunks = [...new Set(rows.map(chunkOf))];
    for (const chunk of chunks) this.catchUpChunk(chunk);
    this.chunks.scrub(chunks.map((chunk) => chunk * CHUNK_ROWS));
  }

  /** Saves a chunk if one is due, or with `isThorough` if any is behind, and answers whether it did. */
  saveNext(isThorough: boolean): boolean {
    for (const [saved, shelf] of this.shelves) {
      const [chunk] = shelf.missing;
      if (chunk === undefined) continue;
      this.write(saved, shelf, chunk);
      return true;
    }

    const mayWait = isThorough ? 0 : Math.max(UNSAVED_MIN, this.rowCount() * UNSAVED_SHARE);
    if (this.unsaved.size - this.stale.size <= mayWait) return false;

    // A column at a time, to keep the step short.
    const chunk = this.nextChunk;
    const behind = [...this.shelves].find(([, { changed }]) => changed.has(chunk));
    if (behind) this.write(...behind, chunk);
    if (![...this.shelves.values()].some(({ changed }) => changed.has(chunk))) {
      this.catchUpChunk(chunk);
      this.nextChunk = chunk < chunkOf(this.rowCount()) ? chunk + 1 : 0;
    }
    return true;
  }

  /** Says what the file holds. Every commit needs it. */
  saveIndex(): void {
    const shelves = [...this.shelves];
    const listings = shelves
      .filter(([, { missing }]) => missing.size === 0)
      .map(([{ field, key, version, changesWithTime }, { slot }]): Listing => {
        return { field, key, version, changesWithTime, slot };
      });
    this.database.save('columns', listings);
    this.database.save(
      'columnSlots',
      shelves.map(([, { slot }]) => slot),
    );

    if (this.hasChanged) this.database.save('unsavedColumnRows', encodeBitmap(this.unsaved));
    this.hasChanged = false;
  }

  /** Frees the bitmaps, which the garbage collector cannot see. */
  close(): void {
    this.shelves.clear();
    this.stale.clear();
    this.unsaved.clear();
  }

  private allChunks(): number[] {
    return Array.from({ length: Math.ceil(this.rowCount() / CHUNK_ROWS) }, (_, chunk) => chunk);
  }

  private catchUpChunk(chunk: number): void {
    for (const [saved, shelf] of this.shelves) {
      if (shelf.changed.has(chunk)) this.write(saved, shelf, chunk);
    }
    this.unsaved.removeRange(chunk * CHUNK_ROWS, (chunk + 1) * CHUNK_ROWS).orInPlace(this.stale);
    this.hasChanged = true;
  }

  private write({ column, changesWithTime }: SavedColumn, shelf: Shelf, chunk: number): void {
    const first = chunk * CHUNK_ROWS;
    const contents: Chunk = {
      values: column.pack(first, first + CHUNK_ROWS),
      timers: changesWithTime
        ? new Float64Array(CHUNK_ROWS).map((_, offset) => this.timers.get(first + offset))
        : undefined,
    };
    this.chunks.put(first + shelf.slot, serialize(contents));
    shelf.changed.delete(chunk);
    shelf.missing.delete(chunk);
  }

  private read({ column }: SavedColumn, slot: number, chunk: number): void {
    const first = chunk * CHUNK_ROWS;
    const bytes = this.chunks.get(first + slot) as Uint8Array | undefined;
    if (!bytes) return;

    const { values, timers }: Chunk = this.database.guard.run(() => deserialize(bytes));
    column.unpack(first, values);
    timers?.forEach((time, offset) => {
      if (time < this.timers.get(first + offset)) this.timers.set(first + offset, time);
    });
  }

  private clear(slot: number): void {
    for (const chunk of this.allChunks()) this.chunks.remove(chunk * CHUNK_ROWS + slot);
  }
}
