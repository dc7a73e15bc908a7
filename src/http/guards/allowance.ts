import type { Clock } from '../../app/clock.ts';
import { type Instant, MINUTE_MS, SECOND_MS } from '../../domain/common/time.ts';

/** A token bucket that holds a minute's worth, and fills again evenly. */
export class Allowance {
  private left: number;
  private countedAt: Instant;

  constructor(
    private readonly perMinute: number,
    private readonly clock: Clock,
  ) {
    this.left = perMinute;
    this.countedAt = clock.now();
  }

  /** 0 if there is one to spend now. */
  waitSeconds(): number {
    const now = this.clock.now();
    const gained = (Math.max(0, now - this.countedAt) * this.perMinute) / MINUTE_MS;
    this.left = Math.min(this.perMinute, this.left + gained);
    this.countedAt = now;
    if (this.left >= 1) return 0;
    return Math.ceil(((1 - this.left) * MINUTE_MS) / this.perMinute / SECOND_MS);
  }

  /** Whether there was one to spend. */
  spend(): boolean {
    if (this.waitSeconds() > 0) return false;
    this.left -= 1;
    return true;
  }
}
