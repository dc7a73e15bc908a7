// However much long work there is, it shares one slice of each turn of the event loop.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A request takes several turns of the event loop, and may wait for a slice in each. */
export const SLICE_MS = 4;

const line: (() => void)[] = [];
let isServing = false;
/** What `paced` work has taken of this turn. */
let spentMs: number | undefined;

/** Resolves in a later turn, first come first served. What follows counts towards its slice. */
export function waitInLine(): Promise<void> {
  if (!isServing) void serveLine();
  return new Promise((resolve) => line.push(resolve));
}

async function serveLine(): Promise<void> {
  isServing = true;
  do {
    await nextTurn();
    const end = performance.now() + SLICE_MS;
    do {
      line.shift()?.();
      // From a promise, a tick comes only after all the promises that this one sets off.
      await new Promise((resolve) => process.nextTick(resolve));
    } while (line.length > 0 && performance.now() < end);
  } while (line.length > 0);
  isServing = false;
}

/** Does a piece of work at once, unless such pieces have used up this turn. */
export async function paced<T>(work: () => T): Promise<T> {
  if ((spentMs ?? 0) >= SLICE_MS) await waitInLine();
  if (spentMs === undefined) {
    setImmediate(() => {
      spentMs = undefined;
    });
  }

  const start = performance.now();
  try {
    return work();
  } finally {
    spentMs = (spentMs ?? 0) + performance.now() - start;
  }
}
