import type { Instant } from '../../domain/common/time.ts';
import type { ReadDatabase } from '../database.ts';
import { Table } from '../table.ts';

const CHUNK_ROWS = 1_024;
const NEVER = Number.POSITIVE_INFINITY;

/** For each row, the earliest moment at which one of its memberships can change unprompted. */
export class Timers {
  private readonly chunks: Float64Array[] = [];
  /** For each chunk, a time no later than its earliest timer. */
  private readonly earliest: Instant[] = [];
  private readonly saved: Table<number, Float64Array>;

  constructor(database: ReadDatabase) {
    this.saved = new Table<number, Float64Array>(database, {
      name: 'timers',
      keyType: 'INTEGER',
      cacheSize: 1,
      codec: {
        encode: (chunk) => new Uint8Array(chunk.buffer),
        decode: (bytes: Uint8Array) => new Float64Array(new Uint8Array(bytes).buffer),
      },
    });

    for (const [index, chunk] of this.saved.range(0, Number.MAX_SAFE_INTEGER)) {
      this.chunks[index] = chunk;
      this.earliest[index] = Math.min(...chunk);
    }
  }

  get(row: number): Instant {
    return this.chunks[Math.floor(row / CHUNK_ROWS)]?.[row % CHUNK_ROWS] ?? NEVER;
  }

  set(row: number, time: Instant = NEVER): void {
    if (this.get(row) === time) return;

    const index = Math.floor(row / CHUNK_ROWS);
    const chunk = this.chunks[index] ?? new Float64Array(CHUNK_ROWS).fill(NEVER);
    chunk[row % CHUNK_ROWS] = time;
    this.chunks[index] = chunk;
    this.earliest[index] = Math.min(this.earliest[index] ?? NEVER, time);
    this.saved.set(index, chunk);
  }

  /** The due rows of one chunk. It is empty only when no timer is due. */
  someDue(now: Instant): number[] {
    for (const [index, earliest] of this.earliest.entries()) {
      const chunk = this.chunks[index];
      if (!chunk || earliest > now) continue;

      const due = [...chunk.keys()].filter((offset) => (chunk[offset] ?? NEVER) <= now);
      if (due.length > 0) return due.map((offset) => index * CHUNK_ROWS + offset);
      this.earliest[index] = Math.min(...chunk);
    }
    return [];
  }
}
