import { Command } from 'commander';
import { dataOption, settingsFrom } from '../flags.ts';
import { counted, processTerminal } from '../terminal.ts';

export function rebuildCommand(): Command {
  return new Command('rebuild')
    .description("replay the log into fresh read models; stop this folder's server first")
    .addOption(dataOption())
    .action(async (flags) => {
      const settings = settingsFrom(flags);
      const terminal = processTerminal();
      const { rebuild } = await import('./rebuild.ts');

      const { events, profiles } = await rebuild(settings, terminal);
      terminal.print(
        `Rebuilt the read models: ${counted(events, 'event')}, ${counted(profiles, 'profile')}.`,
      );
    });
}
