import { setImmediate as nextTurn } from 'node:timers/promises';
import { paced, SLICE_MS } from '../store/pacing.ts';

export { SLICE_MS };

/** How many profiles to read between looks at the time. */
export const STEP_ROWS = 64;

/** Takes steps for one slice of time. A step answers whether there is more to do, as does this. */
export function runSlice(step: () => boolean, ms = SLICE_MS): boolean {
  const end = performance.now() + ms;
  while (step()) if (performance.now() >= end) return true;
  return false;
}

/** Runs long work to its end, and lets other requests in wherever it yields. */
export async function inSlices<Result>(steps: Iterator<void, Result>): Promise<Result> {
  let last: IteratorResult<void, Result> | undefined;
  const step = () => {
    last = steps.next();
    return !last.done;
  };
  // Most work ends with its first step, and should not wait behind long work.
  if (step()) while (await paced(() => runSlice(step)));
  return last?.value as Result;
}

/** For a loop that is most often short, and then should wait for nothing. */
export class Slice {
  private end = performance.now() + SLICE_MS;

  get isOver(): boolean {
    return performance.now() >= this.end;
  }

  async next(): Promise<void> {
    await nextTurn();
    this.end = performance.now() + SLICE_MS;
  }
}

/** For a projection, which applies an event in one go. */
export function atOnce<Result>(steps: Iterator<void, Result>): Result {
  let last = steps.next();
  while (!last.done) last = steps.next();
  return last.value;
}

/** Work that many may wait for. However many do, it takes one slice in each turn. */
export class SharedWork {
  private slice: Promise<unknown> | undefined;

  constructor(private readonly step: () => boolean) {}

  async until(isDone: () => boolean): Promise<void> {
    while (!isDone()) {
      this.slice ??= nextTurn().then(() => {
        this.slice = undefined;
        runSlice(this.step);
      });
      await this.slice;
    }
  }
}
