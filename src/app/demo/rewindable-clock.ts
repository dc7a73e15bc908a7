import type { Instant } from '../../domain/common/time.ts';
import type { Alarm, Clock } from '../clock.ts';

/** Lets the demo live through its past with the ordinary use cases, before the server is ready. */
export class RewindableClock implements Clock {
  /** While it is set, it is the time. */
  past: Instant | undefined;

  constructor(private readonly real: Clock) {}

  now(): Instant {
    return this.past ?? this.real.now();
  }

  every(intervalMs: number, task: () => Promise<void>): () => void {
    return this.real.every(intervalMs, task);
  }

  alarm(task: () => Promise<void>): Alarm {
    return this.real.alarm(task);
  }
}
