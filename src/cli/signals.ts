const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** `npm start` passes on a Ctrl-C that the process has also had, so a repeat is not a kill. */
export function stopOnSignal(stop: () => Promise<void>): void {
  for (const signal of SIGNALS) {
    process.on(signal, async () => {
      await stop();
      process.exit();
    });
  }
}
