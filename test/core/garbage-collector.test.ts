import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { collectorFlags } from '../../src/cli/serve/garbage-collector.ts';

const GIB = 2 ** 30;

test('this version of Node knows every flag for the garbage collector', () => {
  const { status, stderr } = spawnSync(process.execPath, [...collectorFlags(4 * GIB), '-e', '0']);

  expect({ status, stderr: String(stderr) }).toEqual({ status: 0, stderr: '' });
});

test('only a machine with memory to spare trades it for fewer collections', () => {
  expect(collectorFlags(2 * GIB).join()).toContain('heap-growing');
  expect(collectorFlags(GIB).join()).not.toContain('heap-growing');
});
