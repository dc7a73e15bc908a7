import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { backupCommand, restoreCommand } from '../../src/cli/backup/command.ts';
import { importCommand } from '../../src/cli/import/command.ts';
import { undoImportCommand } from '../../src/cli/import/undo.ts';
import { rebuildCommand } from '../../src/cli/rebuild/command.ts';
import { serveCommand } from '../../src/cli/serve/command.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { workerCommand } from '../../src/cli/worker/command.ts';

const PAGE = readFileSync('docs/operations/settings.md', 'utf8');

/** The cells of each row that starts with a variable, by that variable. */
const ROWS = new Map(
  [...PAGE.matchAll(/^\| `(BATON_\w+)` *\|(.*)\|$/gm)].map(([, name, rest]) => [
    name,
    rest.split('|').map((cell) => cell.trim().replaceAll('`', '')),
  ]),
);

test('the page has a row for each variable that is read, and for no other', () => {
  const read = new Set();
  readSettings(new Proxy({}, { get: (_env, name) => void read.add(name) }));
  expect([...ROWS.keys()].sort()).toEqual([...read].sort());
});

test('setting each documented default changes nothing', () => {
  const limits = [...ROWS].filter(([name]) => name.startsWith('BATON_LIMIT_'));
  const others = ['BATON_HOST', 'BATON_PORT', 'BATON_DATA', 'BATON_LOG_LEVEL'];
  const env = Object.fromEntries([
    ...limits.map(([name, [standard]]) => [name, standard.replaceAll(',', '') || 'missing']),
    ...others.map((name) => [name, ROWS.get(name)[1]]),
  ]);
  expect(readSettings(env)).toEqual(readSettings({}));
});

test.each([
  serveCommand,
  workerCommand,
  importCommand,
  undoImportCommand,
  rebuildCommand,
  backupCommand,
  restoreCommand,
])('the page names each flag of %o', (command) => {
  const flags = command().options.map(({ long }) => long);
  expect(flags.filter((flag) => !PAGE.includes(`\`${flag}\``))).toEqual([]);
});
