import { Command } from 'commander';
import { dataOption, settingsFrom } from '../flags.ts';
import { counted, processTerminal } from '../terminal.ts';

export function rebuildCommand(): Command {
  return new Command('rebuild')
    .description('replay the log into fresh read models; beside a server, for its next start')
    .addOption(dataOption())
    .action(async (flags) => {
      const settings = settingsFrom(flags);
      const terminal = processTerminal();
      const { rebuild } = await import('./rebuild.ts');

      const { events, profiles, isBeside } = await rebuild(settings, terminal);
      terminal.print(
        `Rebuilt the read models: ${counted(events, 'event')}, ${counted(profiles, 'profile')}.`,
      );
      if (!isBeside) return;
      terminal.print(
        'A server is running on this folder. Restart it with this release to use them.',
      );
    });
}
