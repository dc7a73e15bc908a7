// Each benchmark runs to its end on very little data. No figure is looked at.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { tempFolder } from '../store/support.ts';

const TIME_LIMIT_MS = 180_000;

const RUNS: [name: string, args: string, lastWords: string][] = [
  ['audiences', '400 1', 'Peak resident memory'],
  ['bandit', '1', 'even split'],
  ['broadcast', '60', 'of the plain loop'],
  ['decide', '100 0.2', 'of decisions delivered'],
  ['export-memory', '50', 'peak RSS'],
  ['import-memory', '20', 'ratio'],
  ['ingest', '100 0.2', 'Bare Fastify'],
  ['journeys', '100 0.2', 'A waiting run each'],
  ['lift', '2', 'ever better'],
  ['long-history', '100 2', 'Broadcasts'],
  ['many-audiences', '100 40', 'Making audience 20 took'],
  ['profiles', '100', 'erasure ms'],
  ['recommendations', '40 4', 'boughtTogether'],
  ['reports', '200 1', 'Peak resident memory'],
  ['rules', '1000', 'The five columns take'],
  ['scale', '500 0.2', 'Ready again after SIGKILL'],
  ['sends', '50', 'newcomers'],
  ['stalls', 'like,timeline 0.01', 'longest wait'],
  ['store', '2000 1000', 'Opening without a clean close'],
  ['undo', '100', '"removed":30,"separated":10'],
];

test('every benchmark is listed here', () => {
  const files = readdirSync('bench').filter((name) => name.endsWith('.ts'));
  expect(RUNS.map(([name]) => `${name}.ts`)).toEqual(files.sort());
});

test.for(RUNS)('%s runs', { timeout: TIME_LIMIT_MS }, async ([name, args, lastWords]) => {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', `bench/${name}.ts`, ...args.split(' ')],
    { env: { PATH: process.env.PATH, TMPDIR: tempFolder() }, timeout: TIME_LIMIT_MS },
  );
  expect(stdout).toContain(lastWords);
  expect(stdout).not.toContain('NaN');
});
