import type { Clock } from '../../src/app/clock.ts';

/** A clock that stands still, and sets nothing off, until a test moves it. */
export class TestClock implements Clock {
  private time: number;
  private readonly tasks = new Set<() => Promise<void>>();

  constructor(start = '2027-03-01T12:00:00Z') {
    this.time = Date.parse(start);
  }

  now() {
    return this.time;
  }

  every(_intervalMs: number, task: () => Promise<void>) {
    const entry = () => task();
    this.tasks.add(entry);
    return () => void this.tasks.delete(entry);
  }

  alarm(task: () => Promise<void>) {
    let dueAt = Number.POSITIVE_INFINITY;
    this.tasks.add(async () => {
      if (dueAt > this.time) return;
      dueAt = Number.POSITIVE_INFINITY;
      await task();
    });
    return {
      set(at: number) {
        dueAt = at;
      },
    };
  }

  /** Moves on before any task has noticed. */
  jump(ms: number) {
    this.time += ms;
  }

  /** Moves on, and runs each recurring task, and each alarm that is due, once. */
  async advance(ms = 0) {
    this.jump(ms);
    for (const task of [...this.tasks]) await task();
  }

  moveTo(iso: string) {
    return this.advance(Date.parse(iso) - this.time);
  }
}
