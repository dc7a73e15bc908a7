import { Command } from 'commander';
import { dataOption, settingsFrom } from '../flags.ts';
import { stopOnSignal } from '../signals.ts';

export function workerCommand(): Command {
  return new Command('worker')
    .description('run jobs apart from the API (needs BATON_STORE_URL and BATON_REDIS_URL)')
    .addOption(dataOption())
    .action(async (flags) => {
      const settings = settingsFrom(flags);
      // Loaded here, so that the other commands start quickly.
      const { startWorker } = await import('./start.ts');
      const worker = await startWorker(settings);
      stopOnSignal(() => worker.stop(), settings.limits.drainSeconds);
      console.log('The Baton worker is ready.');
    });
}
