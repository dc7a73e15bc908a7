import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { importCommand } from '../../src/cli/import/command.ts';
import { undoImportCommand } from '../../src/cli/import/undo.ts';
import type { TestBaton } from '../support/baton.ts';

/** Runs `baton import` on `content`, in this process. */
export async function runImportOf(baton: TestBaton, content: string, ...flags: string[]) {
  const file = path.join(baton.dataDir, 'upload.csv');
  writeFileSync(file, content);
  return run(importCommand, baton, [file, ...flags]);
}

export function runUndo(baton: TestBaton, ...args: string[]) {
  return run(undoImportCommand, baton, args);
}

async function run(command: typeof importCommand, baton: TestBaton, args: string[]) {
  const result = { code: -1, said: '' };
  const note = (line: string) => {
    result.said += `${line}\n`;
  };
  const terminal = {
    print: note,
    warn: note,
    progress: () => {},
    setExitCode(code: number) {
      result.code = code;
    },
    interruptible: (work) => work(new AbortController().signal),
  };
  const env = { BATON_URL: baton.url, BATON_ADMIN_KEY: baton.key };
  await command(terminal, env).parseAsync(args, { from: 'user' });
  return result;
}

/** The same, for an import that has to succeed. Gives what it said. */
export async function importFile(baton: TestBaton, content: string, ...flags: string[]) {
  const { code, said } = await runImportOf(baton, content, ...flags);
  if (code !== 0) throw new Error(said);
  return said;
}
