import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../domain/common/refusal.ts';
import { LogRewound, type StoreLog } from './errors.ts';
import type { EventStore, Position, StoredEvent } from './event-store.ts';

export const FOLLOW_BATCH_MAX = 1000;

/** A safety net for a commit that nobody announced, such as one made by another process. */
const POLL_MS = 5000;
const RETRY_FIRST_MS = 50;
const RETRY_LONGEST_MS = 5000;

/** Waits longer after each failure in a row, with jitter so that nodes do not return together. */
export async function backOff(failures: number, signal: AbortSignal): Promise<void> {
  const ceiling = Math.min(RETRY_FIRST_MS * 2 ** failures, RETRY_LONGEST_MS);
  await sleep(ceiling * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
}

/** Whether the same call may work later. */
export function isUnavailable(error: unknown): boolean {
  if (error instanceof LogRewound) return false;
  return error instanceof Refusal && error.facts.code === 'UNAVAILABLE';
}

/** Hands out signals that abort when the caller's does, or when the store closes. */
export class Lifetimes {
  private readonly open = new Set<AbortController>();
  private closed = false;

  begin(outer: AbortSignal): { signal: AbortSignal; end(): void } {
    const controller = new AbortController();
    const end = () => {
      outer.removeEventListener('abort', end);
      this.open.delete(controller);
      controller.abort();
    };

    this.open.add(controller);
    outer.addEventListener('abort', end);
    if (this.closed || outer.aborted) end();
    return { signal: controller.signal, end };
  }

  close(): void {
    this.closed = true;
    for (const controller of this.open) controller.abort();
  }
}

/** `follow` for a log that is read in pages. Each reader pulls, so a slow one costs no memory. */
export class Followers {
  private readonly lifetimes = new Lifetimes();
  private readonly sleepers = new Set<() => void>();
  private wakeCount = 0;

  constructor(
    private readonly readAll: EventStore['readAll'],
    private readonly log: StoreLog,
  ) {}

  async *follow(
    after: Position | undefined,
    outer: AbortSignal,
  ): AsyncGenerator<readonly StoredEvent[]> {
    const { signal, end } = this.lifetimes.begin(outer);
    let position = after;

    try {
      while (!signal.aborted) {
        const wakeCountBefore = this.wakeCount;
        const batch = await this.readPatiently(position, signal);
        const last = batch.at(-1);
        if (signal.aborted) return;

        if (last) {
          position = last.position;
          yield batch;
          // A long catch-up on a synchronous store must not starve everything else.
          if (batch.length === FOLLOW_BATCH_MAX) await nextTurn();
        } else if (this.wakeCount === wakeCountBefore) {
          await this.nextWake(signal);
        }
      }
    } finally {
      end();
    }
  }

  wake(): void {
    this.wakeCount++;
    for (const wake of this.sleepers) wake();
  }

  close(): void {
    this.lifetimes.close();
  }

  private async readPatiently(after: Position | undefined, signal: AbortSignal) {
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        return await this.readAll(after, FOLLOW_BATCH_MAX);
      } catch (error) {
        if (!isUnavailable(error)) throw error;
        if (!signal.aborted) this.log('Could not follow the event log; trying again.', error);
        await backOff(failures, signal);
      }
    }
    return [];
  }

  private nextWake(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(poll);
        signal.removeEventListener('abort', wake);
        this.sleepers.delete(wake);
        resolve();
      };
      const poll = setTimeout(wake, POLL_MS);
      signal.addEventListener('abort', wake);
      this.sleepers.add(wake);
    });
  }
}
