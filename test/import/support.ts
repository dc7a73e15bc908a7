import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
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

const UNDO = `mutation ($id: ID!, $dryRun: Boolean!) {
  undoImport(id: $id, dryRun: $dryRun) {
    events people removed separated
    sample { effect person { fields } }
    audiences { audience { slug } joining leaving }
  }
}`;

export async function undo(baton: TestBaton, id: string, dryRun = false) {
  return (await baton.graphql(UNDO, { id, dryRun })).undoImport;
}

export async function imported(
  baton: Pick<TestBaton, 'graphql'>,
  ...events: object[]
): Promise<string> {
  const start = 'mutation { startImport(input: { name: "rows" }) { id } }';
  const { id } = (await baton.graphql(start)).startImport;
  const { importEvents } = await baton.graphql(
    `mutation ($id: ID!, $events: [JSON!]!) {
      importEvents(id: $id, events: $events) { rejected { reason } }
      finishImport(id: $id) { id }
    }`,
    { id, events },
  );
  expect(importEvents.rejected).toEqual([]);
  return id;
}
