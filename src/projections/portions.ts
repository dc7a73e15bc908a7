import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Position, StoredEvent } from '../store/event-store.ts';

/** Each run of events is settled once, so shorter ones cost throughput. */
const PORTION_MS = 16;
const EVENTS_MIN = 8;
const GROWTH_MAX = 4;

/** Cuts a batch into runs that each hold up other requests only briefly, going by the last one. */
export class Portions {
  private size = EVENTS_MIN;
  private endedAt = 0;

  /** Up to `suspectsUntil`, each change is a run of its own, so that a failure can be laid at one. */
  constructor(private readonly suspectsUntil: Position) {}

  /** Gives `apply` one run in each turn. None ends inside a change. */
  async apply(events: readonly StoredEvent[], apply: (run: StoredEvent[]) => Promise<void>) {
    // After a pause, the events may be of quite another weight.
    if (performance.now() - this.endedAt > PORTION_MS * GROWTH_MAX) this.size = EVENTS_MIN;

    for (let from = 0, first = events[0]; first; first = events[from]) {
      if (from > 0) await nextTurn();
      let to = from + (first.position <= this.suspectsUntil ? 1 : this.size);
      while (events[to - 1]?.metadata.continues) to += 1;

      const start = performance.now();
      await apply(events.slice(from, to));
      this.endedAt = performance.now();

      const count = Math.min(to, events.length) - from;
      const fitting = Math.floor((count * PORTION_MS) / (this.endedAt - start));
      this.size = Math.max(EVENTS_MIN, Math.min(fitting, Math.max(this.size, count * GROWTH_MAX)));
      from = to;
    }
  }
}
