import { Command } from 'commander';
import { DEFAULT_URL } from '../api-client.ts';
import { clientFor } from '../import/run.ts';
import { processTerminal } from '../terminal.ts';
import type { ApplyFlags } from './apply.ts';

interface Flags extends ApplyFlags {
  readonly url: string;
}

export function configCommand(terminal = processTerminal(), env = process.env): Command {
  const config = new Command('config')
    .summary('keep the configuration in files')
    .description('Keep the configuration in YAML files. The key is read from BATON_ADMIN_KEY.');
  const apiAt = (url: string) => clientFor({ url, key: env.BATON_ADMIN_KEY?.trim() }, terminal);
  const subcommand = (name: string, description: string, deletion: string) =>
    config
      .command(name)
      .description(description)
      .argument('<dir>', 'the folder of the files')
      .option('--url <url>', 'the server, also from BATON_URL', env.BATON_URL || DEFAULT_URL)
      .option('--delete', deletion, false);
  const DELETION = 'delete the objects that have no file';

  subcommand(
    'pull',
    "write the server's configuration",
    'delete the files that have no object',
  ).action(async (folder: string, flags: Flags) => {
    const { pull } = await import('./pull.ts');
    await pull(folder, flags.delete, apiAt(flags.url), terminal);
  });

  subcommand('plan', 'show what an apply would do', DELETION).action(
    async (folder: string, flags: Flags) => {
      const { planOf, printPlan, requestFor } = await import('./plan.ts');
      const request = await requestFor(folder, flags.delete, env);
      printPlan(await planOf(request, apiAt(flags.url)), terminal);
    },
  );

  subcommand('apply', 'make the server what the files say, all at once', DELETION)
    .option('--yes', 'do not ask first')
    .option('--plan <id>', 'refuse unless this is still the plan')
    .option('--confirm', 'go ahead despite many sends, or errors in mails')
    .action(async (folder: string, flags: Flags) => {
      const { apply } = await import('./apply.ts');
      await apply(folder, env, flags, apiAt(flags.url), terminal);
    });
  return config;
}
