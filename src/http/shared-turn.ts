import { setImmediate as nextTurn } from 'node:timers/promises';

let waiting: Promise<void> | undefined;

/**
 * Releases everything that waited during this turn of the event loop at once. Those requests then
 * take each step of their work one after another, while its code is still in the processor's
 * caches. Under load that is much quicker than each taking all its steps alone.
 */
export function sharedTurn(): Promise<void> {
  waiting ??= nextTurn().then(() => {
    waiting = undefined;
  });
  return waiting;
}
