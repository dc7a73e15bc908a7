import { SECOND_MS } from '../domain/common/time.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** What is left to do after the requests have drained. */
const CLOSING_SECONDS = 10;

/** `npm start` passes on a Ctrl-C that the process has also had, so a repeat is not a kill. */
export function stopOnSignal(stop: () => Promise<void>, drainSeconds: number): void {
  const seconds = drainSeconds + CLOSING_SECONDS;

  // A store that has gone silent would hold the stop up. Every acknowledged write is in the log.
  function giveUp(): never {
    console.error(`baton: Could not stop cleanly within ${seconds} s.`);
    process.exit(1);
  }

  for (const signal of SIGNALS) {
    process.on(signal, async () => {
      setTimeout(giveUp, seconds * SECOND_MS);
      await stop();
      process.exit();
    });
  }
}
