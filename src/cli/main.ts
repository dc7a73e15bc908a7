#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { Refusal } from '../domain/common/refusal.ts';
import { backupCommand, restoreCommand } from './backup/command.ts';
import { configCommand } from './config/command.ts';
import { importCommand } from './import/command.ts';
import { undoImportCommand } from './import/undo.ts';
import { rebuildCommand } from './rebuild/command.ts';
import { serveCommand } from './serve/command.ts';
import { skipCommands } from './skips/command.ts';
import { userCommand } from './user/command.ts';
import { workerCommand } from './worker/command.ts';

// Otherwise graphql makes slow checks that only help its developers. The commands load it later.
process.env.NODE_ENV ??= 'production';

const { description, version } = createRequire(import.meta.url)('../../package.json');

const program = new Command('baton').description(description).version(version);
program.addCommand(serveCommand());
program.addCommand(workerCommand());
program.addCommand(importCommand());
program.addCommand(undoImportCommand());
program.addCommand(configCommand());
program.addCommand(userCommand());
program.addCommand(rebuildCommand());
for (const command of skipCommands()) program.addCommand(command);
program.addCommand(backupCommand());
program.addCommand(restoreCommand());

// A log line that does not fit on the disk is lost, and must not end the process.
process.stderr.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  // A file that cannot be read or written is the user's to mend. Anything else is a bug.
  const isExpected = error instanceof Refusal || (error instanceof Error && 'syscall' in error);
  console.error(isExpected ? `baton: ${error.message}` : error);
  process.exitCode = 1;
}
