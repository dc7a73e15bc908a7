import { Command } from 'commander';
import type { EventStore } from '../../store/event-store.ts';
import { dataOption, settingsFrom } from '../flags.ts';
import { processTerminal } from '../terminal.ts';

type Work = (skips: typeof import('./skips.ts'), store: EventStore) => Promise<readonly string[]>;

async function printFromLog(data: string | undefined, work: Work): Promise<void> {
  const settings = settingsFrom(data === undefined ? {} : { data });
  const { withExistingLog } = await import('../existing-log.ts');
  const skips = await import('./skips.ts');

  const terminal = processTerminal();
  for (const line of await withExistingLog(settings, (store) => work(skips, store))) {
    terminal.print(line);
  }
}

export function skipCommands(): Command[] {
  const show = new Command('show-event')
    .description('print the event at a position of the log')
    .argument('<position>')
    .action((position, { data }) =>
      printFromLog(data, async ({ eventAt }, store) =>
        JSON.stringify(await eventAt(store, position), null, 2).split('\n'),
      ),
    );

  const skip = new Command('skip-event')
    .description('have a read model leave out an event that it cannot fold, on every node')
    .argument('<position>', 'as the node that stopped gives it')
    .requiredOption('--model <name>', 'the read model')
    .requiredOption('--reason <text>', 'why; it is logged for good, so name no customer')
    .option('--force', 'even if an opt-out or a part of an erasure is lost')
    .action((position, { data, ...flags }) =>
      printFromLog(data, ({ skipEvent }, store) => skipEvent(store, { position, ...flags })),
    );

  const list = new Command('skipped-events')
    .description('list every skip, with who made it and why')
    .action(({ data }) =>
      printFromLog(data, async ({ describeSkips }, store) => {
        const lines = await describeSkips(store);
        return lines.length > 0 ? lines : ['No event has been skipped.'];
      }),
    );

  const withdraw = new Command('unskip-event')
    .description('withdraw a skip, once a release can fold its event')
    .argument('<id>', "the skip's")
    .requiredOption('--reason <text>', 'why')
    .action((id, { data, reason }) =>
      printFromLog(data, async ({ withdrawSkip }, store) => {
        await withdrawSkip(store, id, reason);
        return ['The skip is withdrawn. Each node rebuilds its read models at its next start.'];
      }),
    );

  return [show, skip, list, withdraw].map((command) => command.addOption(dataOption()));
}
