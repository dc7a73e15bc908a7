import type { FieldValue, GeoPoint } from '../../common/field.ts';
import {
  addRow,
  type Bitset,
  emptyBitset,
  forEachRow,
  hasRow,
  removeRow,
  WORD_BITS,
} from './bitset.ts';
import { EntryLanes } from './entry-lanes.ts';
import { reaching } from './growth.ts';
import { NumberLane } from './number-lane.ts';
import { type Probe, ScalarLanes } from './scalar-lanes.ts';

export type PackedColumn = ReturnType<Column['pack']>;

/** One field, or one entry of a map field, of every profile by row number. Types may be mixed. */
export class Column {
  readonly scalars = new ScalarLanes();
  readonly sets = new EntryLanes();
  readonly maps = new EntryLanes();
  private readonly latitudes = new NumberLane();
  private readonly longitudes = new NumberLane();
  private filled: Bitset = emptyBitset(0);

  /** The rows that have a value. Do not change it. */
  get present(): Bitset {
    return this.filled;
  }

  /** Exact for its arrays, and an estimate for its texts. */
  get bytes(): number {
    const lanes = [this.scalars, this.sets, this.maps, this.latitudes, this.longitudes];
    return lanes.reduce((sum, lane) => sum + lane.bytes, this.filled.byteLength);
  }

  /** `undefined` clears the row, and leaves nothing of its value behind. */
  set(row: number, value: FieldValue | undefined): void {
    if (hasRow(this.filled, row)) this.clear(row);
    if (value === undefined) return;

    this.filled = reaching(this.filled, row >>> 5);
    addRow(this.filled, row);

    if (typeof value !== 'object' || value instanceof Date) {
      this.scalars.set(row, value);
    } else if ('lat' in value) {
      this.latitudes.set(row, value.lat);
      this.longitudes.set(row, value.lon);
    } else if ('get' in value) {
      for (const [key, entry] of value) this.maps.add(row, key, entry);
    } else {
      for (const item of value) this.sets.add(row, item);
    }
  }

  get(row: number): FieldValue | undefined {
    if (!hasRow(this.filled, row)) return undefined;
    return this.scalars.get(row) ?? this.pointAt(row) ?? this.collectionAt(row);
  }

  /**
   * The rows whose value the probe accepts. Every operator holds for a set or map if it holds for
   * one entry alone, so the probe is asked about entries, once for each distinct one.
   */
  select(probe: Probe, rowCount: number): Bitset {
    const { accepts } = probe;
    const rows = emptyBitset(rowCount);

    this.scalars.select(probe, rows);
    this.sets.select((slots) => {
      this.sets.keys.select((item) => accepts(new Set([String(item)])), slots);
    }, rows);
    this.maps.select((slots) => this.selectMapSlots(probe, slots), rows);
    if (this.latitudes.bytes > 0) this.selectPoints(probe, rows);

    return rows;
  }

  /** The rows from `from` up to `to`, both multiples of 32, as plain arrays that hold nothing else. */
  pack(from: number, to: number) {
    const rows = new Uint32Array(to - from);
    for (let i = 0; i < rows.length; i++) rows[i] = from + i;

    return {
      filled: this.filled.slice(from / WORD_BITS, to / WORD_BITS),
      scalars: this.scalars.pack(rows),
      sets: this.sets.pack(rows),
      maps: this.maps.pack(rows),
      latitudes: this.latitudes.pack(rows),
      longitudes: this.longitudes.pack(rows),
    };
  }

  /** Into the empty rows from `first` on. */
  unpack(first: number, packed: PackedColumn): void {
    this.filled = reaching(this.filled, first / WORD_BITS + packed.filled.length);
    this.filled.set(packed.filled, first / WORD_BITS);
    this.scalars.unpack(first, packed.scalars);
    this.sets.unpack(first, packed.sets);
    this.maps.unpack(first, packed.maps);
    this.latitudes.unpack(first, packed.latitudes);
    this.longitudes.unpack(first, packed.longitudes);
  }

  private selectMapSlots(probe: Probe, slots: Bitset): void {
    const { keys, values } = this.maps;
    if (probe.readsEntries) {
      values.select({ ...probe, accepts: (value) => probe.accepts(new Map([['', value]])) }, slots);
    } else {
      keys.select((key) => probe.accepts(new Map([[String(key), true]])), slots);
    }
  }

  private selectPoints({ accepts }: Probe, into: Bitset): void {
    forEachRow(this.filled, (row) => {
      const point = this.pointAt(row);
      if (point && accepts(point)) addRow(into, row);
    });
  }

  private pointAt(row: number): GeoPoint | undefined {
    const lat = this.latitudes.get(row);
    const lon = this.longitudes.get(row);
    return lat === undefined || lon === undefined ? undefined : { lat, lon };
  }

  private collectionAt(row: number): FieldValue {
    const items = this.sets.slotsOf(row).map((slot) => String(this.sets.keys.get(slot)));
    if (items.length > 0) return new Set(items);

    const { keys, values } = this.maps;
    const slots = this.maps.slotsOf(row);
    return new Map(slots.map((slot) => [String(keys.get(slot)), values.get(slot) ?? '']));
  }

  private clear(row: number): void {
    removeRow(this.filled, row);
    this.scalars.set(row, undefined);
    this.latitudes.set(row, undefined);
    this.longitudes.set(row, undefined);
    this.sets.clear(row);
    this.maps.clear(row);
  }
}
