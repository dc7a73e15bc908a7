import { type Instant, MINUTE_MS } from '../domain/common/time.ts';

/** A timer for one task. It runs once for each time that is set, and never two at once. */
export interface Alarm {
  /** Takes the place of the time that was set before. Infinity turns it off. */
  set(at: Instant): void;
}

/** The app's only source of time, so that a test can move it. */
export interface Clock {
  now(): Instant;
  /** Runs `task` again and again, never two at once, until the answer is called. */
  every(intervalMs: number, task: () => Promise<void>): () => void;
  alarm(task: () => Promise<void>): Alarm;
}

/** A task that is set off without pause rests between its runs, and so takes little of the thread. */
const REST = { timesItsRun: 20, leastMs: 5, mostMs: 50 };

class SystemAlarm implements Alarm {
  private at = Number.POSITIVE_INFINITY;
  private timer: NodeJS.Timeout | undefined;
  private isRunning = false;
  private restsUntil = 0;

  constructor(
    private readonly clock: Pick<Clock, 'now'>,
    private readonly task: () => Promise<void>,
  ) {}

  set(at: Instant): void {
    this.at = at;
    this.arm();
  }

  private arm(): void {
    clearTimeout(this.timer);
    if (this.isRunning || this.at === Number.POSITIVE_INFINITY) return;
    const waitMs = Math.max(0, this.at - this.clock.now(), this.restsUntil - performance.now());
    // A timer does not notice that the system's time was stepped, so it looks now and then.
    this.timer = setTimeout(() => this.ring(), Math.min(waitMs, MINUTE_MS)).unref();
  }

  private async ring(): Promise<void> {
    if (this.at <= this.clock.now()) {
      this.at = Number.POSITIVE_INFINITY;
      this.isRunning = true;
      const start = performance.now();
      await this.task();

      const end = performance.now();
      const restMs = Math.max(REST.leastMs, (end - start) * REST.timesItsRun);
      this.restsUntil = end + Math.min(restMs, REST.mostMs);
      this.isRunning = false;
    }
    this.arm();
  }
}

export const SYSTEM_CLOCK: Clock = {
  now: Date.now,

  every(intervalMs, task) {
    let isStopped = false;
    const timer = setTimeout(async () => {
      await task();
      if (!isStopped) timer.refresh();
    }, intervalMs).unref();

    return () => {
      isStopped = true;
      clearTimeout(timer);
    };
  },

  alarm(task) {
    return new SystemAlarm(this, task);
  },
};
