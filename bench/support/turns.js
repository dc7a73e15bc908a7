// Finds the longest turn of the event loop by its CPU time, which other programs do not add to.
import { existsSync, openSync, readSync } from 'node:fs';

const THREAD_TIMES = '/proc/thread-self/schedstat';

/** Of this thread where the system tells it, and else of the whole process. */
function cpuClock() {
  if (!existsSync(THREAD_TIMES)) {
    return () => Object.values(process.cpuUsage()).reduce((sum, each) => sum + each) / 1e3;
  }
  const file = openSync(THREAD_TIMES, 'r');
  const buffer = Buffer.alloc(64);
  return () =>
    Number.parseInt(buffer.toString('latin1', 0, readSync(file, buffer, 0, 64, 0)), 10) / 1e6;
}

/** Answers with a function that gives the longest turn since it was last called. */
export function watchTurns() {
  const cpuMs = cpuClock();
  let last = cpuMs();
  let longest = 0;
  const look = () => {
    const now = cpuMs();
    longest = Math.max(longest, now - last);
    last = now;
  };
  setInterval(look, 1).unref();

  return () => {
    look();
    const found = longest;
    longest = 0;
    return found;
  };
}
