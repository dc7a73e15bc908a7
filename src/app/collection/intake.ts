import type { Limits } from '../../domain/common/limits.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { FieldBudget } from './field-budget.ts';
import { OptOutLimit } from './opt-out-limit.ts';

const RECENT_MAX = 200;

export interface RecentRejection {
  readonly at: Instant;
  readonly source: string;
  /** The name of the key that sent it. */
  readonly sender: string;
  readonly reason: string;
}

/** What this node knows of collection beyond the log: its load, and what it has refused. */
export class Intake {
  /** Newest first. */
  recentRejections: readonly RecentRejection[] = [];
  /** Those of the batches that are being checked or stored. */
  readonly budgets = new Set<FieldBudget>();
  /** Since this process started. */
  readonly totals = { accepted: 0, duplicate: 0, rejected: 0 };
  /** How many events wait for the disk. */
  pending = 0;

  readonly optOuts: OptOutLimit;

  constructor(private readonly limits: Limits) {
    this.optOuts = new OptOutLimit(limits);
  }

  /** Runs the write of `count` events, unless too many are already waiting. */
  async admit(count: number, write: () => Promise<void>): Promise<void> {
    if (this.pending > 0 && this.pending + count > this.limits.pendingEvents) {
      throw new Refusal('Baton is busy storing other events. Send these again in a moment.', {
        code: 'OVERLOADED',
        retryAfterSeconds: 1,
      });
    }

    this.pending += count;
    try {
      await write();
    } finally {
      this.pending -= count;
    }
  }

  /** Meanwhile other batches count the fields that this one adds. */
  async spending<T>(budget: FieldBudget, work: () => Promise<T>): Promise<T> {
    this.budgets.add(budget);
    try {
      return await work();
    } finally {
      this.budgets.delete(budget);
    }
  }

  count(accepted: number, duplicates: number, rejected: number): void {
    this.totals.accepted += accepted;
    this.totals.duplicate += duplicates;
    this.totals.rejected += rejected;
  }

  noteRejections(rejections: readonly RecentRejection[]): void {
    if (rejections.length === 0) return;
    const newest = rejections.slice(-RECENT_MAX).reverse();
    this.recentRejections = [...newest, ...this.recentRejections].slice(0, RECENT_MAX);
  }

  /** A reason may quote what was sent, so an erasure clears them. */
  forgetRejections(): void {
    this.recentRejections = [];
  }
}
