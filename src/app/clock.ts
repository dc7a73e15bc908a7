import type { Instant } from '../domain/common/time.ts';

/** The app's only source of time, so that a test can move it. */
export interface Clock {
  now(): Instant;
  /** Runs `task` again and again, never two at once, until the answer is called. */
  every(intervalMs: number, task: () => Promise<void>): () => void;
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
};
