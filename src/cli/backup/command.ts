import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { badInput } from '../../domain/common/refusal.ts';
import { dataOption, settingsFrom } from '../flags.ts';
import { secretFile } from '../secret.ts';
import { counted, processTerminal, progressBar } from '../terminal.ts';

export function backupCommand(): Command {
  return new Command('backup')
    .description('copy the log into one portable file; the server may keep running')
    .argument('<file>', 'the file to write, such as baton.jsonl.gz')
    .addOption(dataOption())
    .option('--force', 'replace the file if it exists')
    .action(async (file: string, { force, ...flags }) => {
      const settings = settingsFrom(flags);
      const terminal = processTerminal();
      checkTarget(file, force);
      const { withExistingLog } = await import('../existing-log.ts');
      const { backUp } = await import('./backup.ts');

      await terminal.interruptible(async (signal) => {
        const { events, unfinishedErasures } = await withExistingLog(settings, (store) =>
          backUp(store, file, (done) => {
            signal.throwIfAborted();
            terminal.progress(`Copied ${counted(done, 'event')}`);
          }),
        );

        const secret = settings.secret === undefined ? secretFile(settings) : 'BATON_SECRET';
        terminal.print(`Wrote ${counted(events, 'event')} to ${file}. It holds personal data.`);
        terminal.print(`Keep the secret too (${secret}): no server can use the log without it.`);
        if (unfinishedErasures === 0) return;
        terminal.warn(
          `The people of ${counted(unfinishedErasures, 'unfinished erasure')} are left out, so a ` +
            'log restored from this file cannot remove them from providers. Back up again later.',
        );
      });
    });
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('write a backup into an empty store of any kind')
    .argument('<file>', 'a file that "baton backup" wrote')
    .addOption(dataOption())
    .option('--resume', 'do not pause sending and exports: nothing has happened since the backup')
    .action(async (file: string, { resume, ...flags }) => {
      const settings = settingsFrom(flags);
      const terminal = processTerminal();
      checkSource(file);
      const { restore } = await import('./restore.ts');

      terminal.warn(`Checking ${file}`);
      const { events, hasSecret } = await restore(
        file,
        settings,
        (done, total) => terminal.progress(progressBar(done, total, 'event')),
        { resume },
      );

      terminal.print(
        `Restored ${counted(events, 'event')}. The next start builds the read models.`,
      );
      if (!resume) terminal.print('Sending and exports are paused until an admin resumes them.');
      if (hasSecret) return;
      terminal.print(
        `It needs the original's secret: set BATON_SECRET, or put it in ${secretFile(settings)}.`,
      );
    });
}

function checkNotFolder(file: string): void {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    throw badInput('file', `${file} is a folder. Name a file.`);
  }
}

function checkSource(file: string): void {
  checkNotFolder(file);
  if (!existsSync(file)) throw badInput('file', `There is no file ${file}.`);
}

function checkTarget(file: string, mayReplace: boolean): void {
  checkNotFolder(file);
  const folder = path.dirname(file);
  if (!existsSync(folder)) throw badInput('file', `There is no folder ${folder}.`);
  if (existsSync(file) && !mayReplace) {
    throw badInput('file', `${file} exists. Choose another name, or replace it with --force.`);
  }
}
