import { type Instant, NEVER } from '../domain/common/time.ts';

const CHUNK_ROWS = 1_024;

/** One time a row, in chunks, so that finding the due ones passes over most rows unread. */
export class Timers {
  readonly chunks: Float64Array[] = [];
  /** For each chunk, a time no later than its earliest timer. */
  private readonly earliest: Instant[] = [];
  /** The same, for all chunks. */
  soonest = NEVER;

  get(row: number): Instant {
    return this.chunks[Math.floor(row / CHUNK_ROWS)]?.[row % CHUNK_ROWS] ?? NEVER;
  }

  /** Answers whether that was a change. */
  set(row: number, time: Instant = NEVER): boolean {
    if (this.get(row) === time) return false;

    const index = Math.floor(row / CHUNK_ROWS);
    const chunk = this.chunks[index] ?? new Float64Array(CHUNK_ROWS).fill(NEVER);
    chunk[row % CHUNK_ROWS] = time;
    this.chunks[index] = chunk;
    this.lower(index, time);
    return true;
  }

  restore(index: number, chunk: Float64Array): void {
    this.chunks[index] = chunk;
    this.lower(index, Math.min(...chunk));
  }

  /** A row whose time has come. It stays due until it is set again. */
  firstDue(now: Instant): number | undefined {
    if (this.soonest > now) return undefined;

    let soonest = NEVER;
    for (let index = 0; index < this.chunks.length; index++) {
      const chunk = this.chunks[index];
      if (chunk && (this.earliest[index] ?? NEVER) <= now) {
        const offset = chunk.findIndex((time) => time <= now);
        if (offset >= 0) return index * CHUNK_ROWS + offset;
        this.earliest[index] = Math.min(...chunk);
      }
      soonest = Math.min(soonest, this.earliest[index] ?? NEVER);
    }
    this.soonest = soonest;
    return undefined;
  }

  private lower(index: number, time: Instant): void {
    this.earliest[index] = Math.min(this.earliest[index] ?? NEVER, time);
    this.soonest = Math.min(this.soonest, time);
  }
}
