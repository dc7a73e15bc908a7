import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ReadDatabase } from '../../src/projections/database.ts';
import { Table } from '../../src/projections/table.ts';
import { tempFolder } from '../store/support.ts';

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
