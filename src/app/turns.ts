import { conflict } from '../domain/common/refusal.ts';
import { whenCurrent } from '../projections/catching-up.ts';

/** Runs work on the same key one piece at a time, so that a node does not race itself. */
export class Turns {
  private readonly tails = new Map<string, Promise<unknown>>();

  async take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = (this.tails.get(key) ?? Promise.resolve()).then(work);
    const tail = result.catch(() => {});
    this.tails.set(key, tail);

    try {
      return await result;
    } finally {
      if (this.tails.get(key) === tail) this.tails.delete(key);
    }
  }
}

const ATTEMPTS_MAX = 100;

/**
 * Repeats an attempt that answers `undefined` because another node wrote first, or that needs a
 * read model which is catching up.
 */
export async function untilWritten<T>(attempt: () => Promise<T | undefined>): Promise<T> {
  for (let attempts = 0; attempts < ATTEMPTS_MAX; attempts++) {
    const result = await whenCurrent(attempt);
    if (result !== undefined) return result;
  }
  throw conflict('Too many other changes came first. Try again.');
}
