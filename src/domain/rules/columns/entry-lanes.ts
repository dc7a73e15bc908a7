import type { Scalar } from '../../common/field.ts';
import { addRow, type Bitset, emptyBitset, forEachRow } from './bitset.ts';
import { DictionaryLane } from './dictionary-lane.ts';
import { reaching } from './growth.ts';
import { ScalarLanes } from './scalar-lanes.ts';

const END = 0;

/**
 * Many entries a row: a set's items, or a map's keys with their values. Each entry has a slot,
 * and the lanes run over slots. A row's slots form a chain, and so do the free ones.
 */
export class EntryLanes {
  readonly keys = new DictionaryLane();
  readonly values = new ScalarLanes();
  private firstSlot: Uint32Array = new Uint32Array(0);
  private nextSlot: Uint32Array = new Uint32Array(0);
  private rowOfSlot: Uint32Array = new Uint32Array(0);
  private slotCount = 1;
  private freeSlot = END;

  get bytes(): number {
    const chains = this.firstSlot.byteLength + this.nextSlot.byteLength + this.rowOfSlot.byteLength;
    return chains + this.keys.bytes + this.values.bytes;
  }

  add(row: number, key: string, value?: Scalar): void {
    const slot = this.takeSlot();
    this.link(row, slot);
    this.keys.set(slot, key);
    this.values.set(slot, value);
  }

  clear(row: number): void {
    for (let slot = this.firstSlot[row]; slot; slot = this.firstSlot[row]) {
      this.firstSlot[row] = this.nextSlot[slot] ?? END;
      this.nextSlot[slot] = this.freeSlot;
      this.freeSlot = slot;

      this.keys.set(slot, undefined);
      this.values.set(slot, undefined);
    }
  }

  /** In the order they were added. */
  slotsOf(row: number): number[] {
    const slots: number[] = [];
    for (let slot = this.firstSlot[row]; slot; slot = this.nextSlot[slot]) slots.push(slot);
    return slots.reverse();
  }

  /** Nothing, if none of these rows has an entry. */
  pack(rows: Uint32Array) {
    if (this.firstSlot.length === 0) return undefined;

    // Chains run from the newest entry, so going backwards and then turning round keeps the order.
    const found: number[] = [];
    const counts = new Uint32Array(rows.length);
    for (let i = rows.length - 1; i >= 0; i--) {
      const before = found.length;
      for (let slot = this.firstSlot[rows[i] as number]; slot; slot = this.nextSlot[slot]) {
        found.push(slot);
      }
      counts[i] = found.length - before;
    }
    if (found.length === 0) return undefined;

    const slots = new Uint32Array(found).reverse();
    return { counts, keys: this.keys.pack(slots), values: this.values.pack(slots) };
  }

  /** Into the empty rows from `first` on. */
  unpack(first: number, packed: ReturnType<EntryLanes['pack']>): void {
    if (!packed) return;
    this.keys.unpack(this.slotCount, packed.keys);
    this.values.unpack(this.slotCount, packed.values);

    const { counts } = packed;
    for (let i = 0; i < counts.length; i++) {
      for (let left = counts[i] as number; left > 0; left--) this.link(first + i, this.newSlot());
    }
  }

  /** Adds each row that owns one of the slots which `pick` selects. */
  select(pick: (slots: Bitset) => void, into: Bitset): void {
    const slots = emptyBitset(this.slotCount);
    pick(slots);
    forEachRow(slots, (slot) => addRow(into, this.rowOfSlot[slot] ?? 0));
  }

  /** Visits each key that any of `rows` holds, with how many do. */
  tally(rows: Bitset, visit: (key: Scalar, count: number) => void): void {
    if (this.firstSlot.length === 0) return;

    const slots = emptyBitset(this.slotCount);
    forEachRow(rows, (row) => {
      for (let slot = this.firstSlot[row]; slot; slot = this.nextSlot[slot]) addRow(slots, slot);
    });
    this.keys.tally(slots, visit);
  }

  private link(row: number, slot: number): void {
    this.firstSlot = reaching(this.firstSlot, row);
    this.nextSlot[slot] = this.firstSlot[row] ?? END;
    this.firstSlot[row] = slot;
    this.rowOfSlot[slot] = row;
  }

  private takeSlot(): number {
    const free = this.freeSlot;
    if (free === END) return this.newSlot();
    this.freeSlot = this.nextSlot[free] ?? END;
    return free;
  }

  private newSlot(): number {
    this.nextSlot = reaching(this.nextSlot, this.slotCount);
    this.rowOfSlot = reaching(this.rowOfSlot, this.slotCount);
    return this.slotCount++;
  }
}
