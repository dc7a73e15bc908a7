import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { ReadDatabase } from '../../src/projections/database.ts';
import { tempFolder } from '../history/support.ts';
import { erase } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';

const keyOf = (n: number) =>
  `<${createHash('sha256').update(String(n)).digest('hex').slice(0, 24)}>`;
const keysIn = (file: string) => readFileSync(file, 'latin1').match(/<[0-9a-f]{24}>/g) ?? [];

function open(file: string) {
  const database = new ReadDatabase(file);
  onTestFinished(() => database.close());
  return database;
}

test('deleted rows leave no copy in a file of several slices, also across a restart', () => {
  const file = path.join(tempFolder(), 'rows.sqlite');
  let database = open(file);
  database.sql.exec(`
    CREATE TABLE ballast AS SELECT randomblob(20_000_000);
    CREATE TABLE rows (key TEXT PRIMARY KEY, n INTEGER, note TEXT);`);
  const insert = database.sql.prepare("INSERT INTO rows VALUES (?, ?, '')");
  for (let n = 0; n < 5_000; n++) insert.run(keyOf(n), n);
  database.sql.exec(
    'UPDATE rows SET note = hex(zeroblob(n * 7919 % 40)); DELETE FROM rows WHERE n % 2',
  );
  const contents = () => database.sql.prepare('SELECT * FROM rows').all();
  const kept = contents();
  const deletedOnDisk = () => new Set(keysIn(file)).size - kept.length;

  database.requestScrub();
  database.commit(undefined);
  expect(deletedOnDisk()).toBeGreaterThan(0);

  database.close();
  database = open(file);
  // Pages that SQLite has cached must not bring their copies back when they are written again.
  contents();
  for (let slice = 0; slice < 2; slice++) database.commit(undefined);
  database.sql.exec('UPDATE rows SET n = n + 1; UPDATE rows SET n = n - 1');
  database.commit(undefined);

  expect(database.sql.pragma('integrity_check', { simple: true })).toBe('ok');
  expect(contents()).toEqual(kept);
  database.close();
  expect(deletedOnDisk()).toBe(0);
});

test("nothing in the read models' file ties an erased person's hash to an item", async () => {
  const baton = await startBaton();
  const names = Array.from({ length: 40 }, (_, n) => `user-${n}`);
  for (let round = 0; round < 30; round++) {
    await baton.track(
      ...names.map((userId) => ({ event: 'view', userId, item: { sku: `sku-${round}` } })),
    );
  }
  const keys = names.map((name) => baton.app.keyOf('userId', name));
  const tiedOnDisk = () => {
    const text = readFileSync(path.join(baton.dataDir, READ_MODEL_FILE), 'latin1');
    return keys.filter((key) => text.includes(`${key}sku-`));
  };

  for (const name of names.slice(10)) await erase(baton, name);
  expect(tiedOnDisk()).toEqual(keys.slice(0, 10));
});
