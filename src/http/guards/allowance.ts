import type { Clock } from '../../app/clock.ts';
import { type Instant, MINUTE_MS, SECOND_MS } from '../../domain/common/time.ts';

/** A token bucket that holds a period's worth, and fills again evenly. */
export class Allowance {
  private left: number;
  private countedAt: Instant;

  constructor(
    private readonly perPeriod: number,
    private readonly clock: Clock,
    private readonly periodMs = MINUTE_MS,
  ) {
    this.left = perPeriod;
    this.countedAt = clock.now();
  }

  /** 0 if there is one to spend now. */
  waitSeconds(): number {
    const now = this.clock.now();
    const gained = (Math.max(0, now - this.countedAt) * this.perPeriod) / this.periodMs;
    this.left = Math.min(this.perPeriod, this.left + gained);
    this.countedAt = now;
    if (this.left >= 1) return 0;
    return Math.ceil(((1 - this.left) * this.periodMs) / this.perPeriod / SECOND_MS);
  }

  /** Whether there was one to spend. */
  spend(): boolean {
    if (this.waitSeconds() > 0) return false;
    this.left -= 1;
    return true;
  }

  refund(): void {
    this.left += 1;
  }
}
