import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ReadDatabase } from '../../src/projections/database.ts';
import { Table } from '../../src/projections/table.ts';
import { range, tempFolder } from '../store/support.ts';

const NOTES = 2_000;

function openNotes(file = path.join(tempFolder(), 'models.sqlite')) {
  const database = new ReadDatabase(file);
  const notes = new Table(database, { name: 'notes', keyType: 'INTEGER', partitioned: true });
  onTestFinished(() => database.close());

  function commitAll(text: string) {
    for (let key = 0; key < NOTES; key++) notes.set(key, text.padEnd(1_000));
    database.commit(undefined);
  }
  const copied = (text: string) => expect.poll(() => readFileSync(file).includes(text)).toBe(true);
  return { file, database, notes, commitAll, copied };
}

test('a commit reaches the file with no further work by the writer', async () => {
  const { commitAll, copied } = openNotes();
  commitAll('first');
  await copied('first');
});

test('a scrub empties the write-ahead log, even while that is being copied', async () => {
  const { file, database, notes, commitAll, copied } = openNotes();
  commitAll('first');
  await copied('first');

  for (let round = 0; round < 10; round++) {
    commitAll('secret');
    database.requestScrub();
    database.commit(undefined);
    expect(statSync(`${file}-wal`).size).toBe(0);
  }
  for (let key = 0; key < NOTES; key++) notes.delete(key);
  notes.scrub([0]);
  database.commit(undefined);
  expect(readFileSync(file).includes('secret')).toBe(false);
});

test('closing during a copy leaves one whole file', async () => {
  const { file, database, commitAll, copied } = openNotes();
  commitAll('first');
  await copied('first');
  commitAll('second');
  database.close();

  expect(readdirSync(path.dirname(file))).toEqual(['models.sqlite']);
  expect(
    openNotes(file)
      .notes.get(NOTES - 1)
      .trim(),
  ).toBe('second');
});

test('a value is saved again when it changes back', () => {
  const { file, database } = openNotes();
  for (const value of [1, 1, 2, 1]) {
    database.save('count', value);
    database.commit(undefined);
  }
  database.close();
  expect(openNotes(file).database.load('count')).toBe(1);
});

function openBulky() {
  const database = new ReadDatabase(':memory:');
  onTestFinished(() => database.close());
  const options = { name: 'bulky', keyType: 'INTEGER', cacheSize: 100, isBulky: true } as const;
  return { database, table: new Table(database, options) };
}

test('a table of bulky values gives the latest of each, wherever its cache holds it', async () => {
  const step = fc.record({
    action: fc.constantFrom('get', 'get', 'peek', 'set', 'set', 'delete', 'commit', 'wait'),
    keys: fc.array(fc.nat(200), { maxLength: 60, size: 'max' }),
  });

  const property = fc.asyncProperty(fc.array(step, { minLength: 60 }), async (steps) => {
    const { database, table } = openBulky();
    const model = new Map();

    for (const [version, { action, keys }] of steps.entries()) {
      if (action === 'commit') database.commit(undefined);
      else if (action === 'wait') await nextTurn();
      else if (action === 'get' || action === 'peek') {
        expect(keys.map((key) => table[action](key))).toEqual(keys.map((key) => model.get(key)));
      } else {
        const value = action === 'set' ? { version } : undefined;
        for (const key of keys) table[action](key, value);
        for (const key of keys) model.set(key, value);
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a bulky value stays the same object within a turn, and is kept once it is wanted again', async () => {
  const { database, table } = openBulky();
  async function readOthers(from: number) {
    for (const key of range(90)) {
      table.get(from + key);
      if (key % 45 === 44) await nextTurn();
    }
  }
  const first = { name: 'first' };
  table.set(0, first);
  database.commit(undefined);

  await readOthers(1);
  const again = table.get(0);
  expect(again).toEqual(first);
  expect(again).not.toBe(first);
  await readOthers(100);
  expect(table.get(0)).toBe(again);

  const held = { name: 'held' };
  table.set(1_000, held);
  database.commit(undefined);
  for (const key of range(500)) table.get(2_000 + key);
  expect(table.get(1_000)).toBe(held);
});
