// However much long work there is, it shares one slice of each turn of the event loop.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A request takes several turns of the event loop, and may wait for a slice in each. */
export const SLICE_MS = 4;

/** A piece that cannot be cut may take this long and more. Requests then go before the next. */
const OVERRUN_MS = 2 * SLICE_MS;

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
    await ((spentMs ?? 0) >= OVERRUN_MS ? giveWay() : nextTurn());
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

/** A turn that is shorter than this served nobody. */
const IDLE_TURN_MS = 0.1;
/** Then background work still gets a fifth of a thread that is never idle. */
const GIVE_WAY_MS_MAX = 4 * SLICE_MS;

/** Lets requests run to their end before the next slice, so that each waits for one at most. */
export async function giveWay(): Promise<void> {
  const end = performance.now() + GIVE_WAY_MS_MAX;
  let idleTurns = 0;
  do {
    const start = performance.now();
    await nextTurn();
    idleTurns = performance.now() - start < IDLE_TURN_MS ? idleTurns + 1 : 0;
  } while (idleTurns < 2 && performance.now() < end);
}
