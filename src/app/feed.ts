import { limitExceeded } from '../domain/common/refusal.ts';

/** Starts pushing items, and answers with the function that stops. */
export type Source<T> = (push: (items: Iterable<T>) => void) => () => void;

/** A subscription's items. It drops a reader who falls too far behind, so memory stays bounded. */
export class Feed<T> implements AsyncIterableIterator<T> {
  private items: T[];
  private taken = 0;
  private replayLeft: number;
  private wake: (() => void) | undefined;
  private hasOverflowed = false;
  private isEnded = false;
  private readonly stop: () => void;

  /**
   * `check` runs before each item, and throws if the reader may no longer have it.
   * The items of `replay` come first, and do not count as falling behind.
   */
  constructor(
    source: Source<T>,
    private readonly backlogMax: number,
    private readonly check: () => void,
    replay: readonly T[] = [],
  ) {
    this.items = [...replay];
    this.replayLeft = replay.length;
    this.stop = source((items) => this.push(items));
  }

  [Symbol.asyncIterator]() {
    return this;
  }

  async next(): Promise<IteratorResult<T>> {
    while (!this.isEnded && !this.hasOverflowed && this.taken === this.items.length) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.isEnded) return { done: true, value: undefined };

    try {
      if (this.hasOverflowed) throw this.tooSlow();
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
    if (this.hasOverflowed) return;
    for (const item of items) this.items.push(item);

    if (this.items.length - this.taken - this.replayLeft > this.backlogMax) {
      this.hasOverflowed = true;
      this.items = [];
    }
    this.wake?.();
  }

  private take(): T {
    const item = this.items[this.taken++] as T;
    if (this.replayLeft > 0) this.replayLeft -= 1;
    if (this.taken * 2 >= this.items.length) {
      this.items = this.items.slice(this.taken);
      this.taken = 0;
    }
    return item;
  }

  private tooSlow() {
    return limitExceeded(
      'subscriptionBacklog',
      `This subscription fell more than ${this.backlogMax} items behind, and was ended. ` +
        'Subscribe again, and read faster.',
    );
  }
}
