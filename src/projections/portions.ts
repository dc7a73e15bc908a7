import type { Position, StoredEvent } from '../store/event-store.ts';
import { Slice } from './slices.ts';

/** Each run of events is settled once, so shorter ones cost throughput. */
const PORTION_MS = 16;
const GROWTH_MAX = 4;
const EVENTS_MAX = 250;

/**
 * Cuts a batch into runs that each hold up other requests only briefly, going by the last one. It
 * counts streams, since most of the work is done once for each person, however many their events.
 */
export class Portions {
  private size = 1;
  private endedAt = 0;

  /** Up to `suspectsUntil`, each change is a run of its own, so that a failure can be laid at one. */
  constructor(private readonly suspectsUntil: Position) {}

  /** Gives `apply` a run at a time. None ends inside a change. */
  async apply(events: readonly StoredEvent[], apply: (run: StoredEvent[]) => Promise<void>) {
    // After a pause, the events may be of quite another weight.
    if (performance.now() - this.endedAt > PORTION_MS * GROWTH_MAX) this.size = 1;
    const slice = new Slice();

    for (let from = 0; from < events.length; ) {
      if (slice.isOver) await slice.next();
      const { run, streams } = this.runFrom(events, from);

      const start = performance.now();
      await apply(run);
      this.endedAt = performance.now();

      const fitting = Math.floor((streams * PORTION_MS) / (this.endedAt - start));
      const largest = Math.max(this.size, streams * GROWTH_MAX);
      this.size = Math.max(1, Math.min(fitting, largest));
      from += run.length;
    }
  }

  private runFrom(events: readonly StoredEvent[], from: number) {
    const run: StoredEvent[] = [];
    const streams = new Set<string>();

    for (let event = events[from]; event; event = events[from + run.length]) {
      run.push(event);
      streams.add(event.stream);
      const isFull = streams.size >= this.size || run.length >= EVENTS_MAX;
      if (!event.metadata.continues && (isFull || event.position <= this.suspectsUntil)) break;
    }
    return { run, streams: streams.size };
  }
}
