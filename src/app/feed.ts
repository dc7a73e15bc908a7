import type { Limits } from '../domain/common/limits.ts';
import { limitExceeded, type Refusal } from '../domain/common/refusal.ts';
import { waitInLine } from '../store/pacing.ts';

/** Starts pushing items, and answers with the function that stops. */
export type Source<T> = (push: (items: Iterable<T>) => void) => () => void;

export interface FeedOptions<T> {
  /** These come first, and do not count as falling behind. */
  readonly replay?: readonly T[];
  /** For items that may be large. */
  bytesOf?(item: T): number;
}

/** A subscription's items. It drops a reader who falls too far behind, so memory stays bounded. */
export class Feed<T> implements AsyncIterableIterator<T> {
  private items: T[];
  private taken = 0;
  private replayLeft: number;
  private bytes = 0;
  private readonly bytesOf: (item: T) => number;
  private wake: (() => void) | undefined;
  private overflow: Refusal | undefined;
  private isEnded = false;
  private readonly stop: () => void;

  /** `check` runs before each item, and throws if the reader may no longer have it. */
  constructor(
    source: Source<T>,
    private readonly limits: Limits,
    private readonly check: () => void,
    { replay = [], bytesOf = () => 0 }: FeedOptions<T> = {},
  ) {
    this.items = [...replay];
    this.replayLeft = replay.length;
    this.bytesOf = bytesOf;
    this.stop = source((items) => this.push(items));
  }

  [Symbol.asyncIterator]() {
    return this;
  }

  async next(): Promise<IteratorResult<T>> {
    while (!this.isEnded && !this.overflow && this.taken === this.items.length) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    // One event may be due to any number of subscribers.
    await waitInLine();
    if (this.isEnded) return { done: true, value: undefined };

    try {
      if (this.overflow) throw this.overflow;
      this.check();
    } catch (error) {
      await this.return();
      throw error;
    }
    return { done: false, value: this.take() };
  }

  async return(): Promise<IteratorResult<T>> {
    this.isEnded = true;
    this.stop();
    this.wake?.();
    return { done: true, value: undefined };
  }

  private push(items: Iterable<T>): void {
    if (this.overflow) return;
    for (const item of items) {
      this.items.push(item);
      this.bytes += this.bytesOf(item);
    }

    const behind = this.items.length - this.taken - this.replayLeft;
    this.checkLimit('subscriptionBacklog', behind, 'items');
    this.checkLimit('subscriptionBacklogBytes', this.bytes, 'bytes');
    this.wake?.();
  }

  private checkLimit(limit: keyof Limits, behind: number, unit: string): void {
    if (behind <= this.limits[limit]) return;
    this.items = [];
    this.overflow = limitExceeded(
      limit,
      `This subscription fell more than ${this.limits[limit]} ${unit} behind, and was ended. ` +
        'Subscribe again, and read faster.',
    );
  }

  private take(): T {
    const item = this.items[this.taken++] as T;
    if (this.replayLeft > 0) this.replayLeft -= 1;
    else this.bytes -= this.bytesOf(item);
    if (this.taken * 2 >= this.items.length) {
      this.items = this.items.slice(this.taken);
      this.taken = 0;
    }
    return item;
  }
}
