import { Command } from 'commander';
import type { StartupKey } from '../../app/access/keys.ts';
import { dataOption, settingsFrom } from '../flags.ts';
import { stopOnSignal } from '../signals.ts';

const DEMO_NOTES = {
  filled: 'The store now holds a made-up shop. Its people and orders are generated, not real.',
  present: 'The store holds the made-up shop. Its people and orders are generated, not real.',
  refused: 'No demo was added, because this store has data. Use --data with a new folder.',
};

export function serveCommand(): Command {
  return new Command('serve')
    .description('serve the console, GraphQL and the collection routes')
    .option('--host <address>', 'the address to listen on (BATON_HOST, default 127.0.0.1)')
    .option('--port <number>', 'the port, or 0 for any free one (BATON_PORT, default 4000)')
    .addOption(dataOption())
    .option('--demo', 'fill an empty store with a made-up shop (BATON_DEMO)')
    .option('--public-url <url>', 'where links and callbacks lead (BATON_PUBLIC_URL)')
    .option('--api-only', 'leave the jobs to "baton worker" (BATON_API_ONLY)')
    .action(async (flags) => {
      const settings = settingsFrom(flags);
      // Loaded here, so that the other commands start quickly.
      const { startServer } = await import('./start.ts');
      // Loading it later would hold up requests. If it fails, each report says why.
      const { loadDuckDB } = await import('../../projections/events/duck.ts');
      await loadDuckDB().catch(() => {});
      const { url, keys, demo, stop } = await startServer(settings);
      stopOnSignal(stop, settings.limits.drainSeconds);

      console.log(`Baton is ready at ${url}`);
      console.log(`  Admin key  ${describe(keys.admin, 'BATON_ADMIN_KEY')}`);
      console.log(`  Write key  ${describe(keys.write, 'BATON_WRITE_KEY')}`);
      if (keys.admin.status === 'generated' || keys.write.status === 'generated') {
        console.log('Copy the keys now. Baton keeps only their hashes.');
      }
      if (demo) console.log(DEMO_NOTES[demo]);
      if (demo && demo !== 'refused') console.log(`Visit it at ${url}/demo`);
    });
}

function describe(key: StartupKey, variable: string): string {
  switch (key.status) {
    case 'generated':
      return key.secret;
    case 'given':
      return `as in ${variable}`;
    case 'existing':
      return `as before (if it is lost, start with a new one in ${variable})`;
    case 'revoked':
      return `none: the one in ${variable} has been revoked`;
  }
}
