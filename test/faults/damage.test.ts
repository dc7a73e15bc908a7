import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { randomLcg } from 'd3-random';
import { expect, test } from 'vitest';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { Database } from '../../src/sqlite/driver.ts';
import { launchOffer, people, purchase } from '../decisions/support.ts';
import { everything } from '../history/support.ts';
import { startBaton } from '../support/baton.ts';
import { createExport, startWithGold } from '../support/syncing.ts';
import { SEED } from './load.ts';

const PAGE_BYTES = 4_096;
const REBUILDING = 'Rebuilding the read models, because their file is damaged';
const PROFILE = '{ profile(identity: { key: "userId", value: "user-7" }) { fields } }';

function overwrite(file: string, offset: number, length: number) {
  const random = randomLcg(SEED + offset);
  const bytes = readFileSync(file);
  for (let at = offset; at < offset + length; at++) bytes[at] = random() * 256;
  writeFileSync(file, bytes);
}

function damageTable(file: string, table: string) {
  const sql = new Database(file);
  const pages = sql
    .prepare("SELECT pageno FROM dbstat WHERE name = ? AND pagetype = 'leaf'")
    .pluck()
    .all(table);
  sql.close();
  expect(pages).not.toEqual([]);
  for (const page of pages) overwrite(file, (page - 1) * PAGE_BYTES, PAGE_BYTES);
}

function replaceText(file: string, text: string, replacement: string) {
  const content = readFileSync(file, 'latin1');
  expect(content.includes(text)).toBe(true);
  writeFileSync(file, content.replaceAll(text, replacement), 'latin1');
}

async function stoppedShop() {
  const baton = await startBaton();
  await launchOffer(baton);
  await baton.track(...people(200).map((id) => purchase(id, 5, { messageId: id })));
  await baton.decide('user-1');
  const state = await everything(baton);
  await baton.stop();
  return { baton, state, file: path.join(baton.dataDir, READ_MODEL_FILE) };
}

test.each([
  ['a header of garbage', (file) => overwrite(file, 0, 100)],
  ['half of it cut off', (file) => truncateSync(file, statSync(file).size / 2)],
  ['damaged pages that a start loads', (file) => damageTable(file, 'member_changes')],
  [
    'a loaded value that does not parse',
    (file) => replaceText(file, '{"position":', '?"position":'),
  ],
])('a file with %s is rebuilt at start', async (_name, damage) => {
  const { baton, state, file } = await stoppedShop();
  damage(file);

  await baton.start();
  expect(baton.logLines.join()).toContain(REBUILDING);
  expect(await everything(baton)).toEqual(state);
});

test.each([
  ['damaged pages', (file) => damageTable(file, 'profiles_0')],
  ['a value that does not parse', (file) => replaceText(file, '"facts":[', '"facts":?')],
])('a read that meets %s gets 503, and the running server rebuilds', async (_name, damage) => {
  const { baton, state, file } = await stoppedShop();
  damage(file);
  await baton.start();
  expect(baton.logLines.join()).not.toContain(REBUILDING);
  const subscription = await baton.subscribe('subscription { events { type } }');
  const closed = expect(subscription.next()).rejects.toMatchObject({ code: 1001 });

  expect(await baton.request(PROFILE)).toMatchObject({
    status: 503,
    errors: [{ message: expect.stringContaining('damaged'), extensions: { code: 'UNAVAILABLE' } }],
  });
  await closed;
  await expect.poll(() => everything(baton)).toEqual(state);
  expect(baton.logLines.join()).toContain(REBUILDING);

  await baton.track(purchase('user-7', 10));
  await baton.restart();
  expect((await baton.profile('user-7')).fields.totalSpent).toBe(15);
});

test('damage that only saving meets loses no acknowledged write', async () => {
  const { baton, file } = await stoppedShop();
  damageTable(file, 'profiles_0');
  await baton.start();

  await baton.track(purchase('newcomer', 10));
  await expect.poll(() => baton.logLines.join()).toContain('running again');
  await expect.poll(() => baton.size('buyers')).toBe(201);
});

test('damage that the replay meets during a start is rebuilt before the server is ready', async () => {
  const { baton, file } = await stoppedShop();
  const behind = readFileSync(file);
  await (await baton.start()).track(purchase('user-7', 10));
  const state = await everything(baton);
  await baton.stop();
  writeFileSync(file, behind);
  damageTable(file, 'links');

  await baton.start();
  expect(baton.logLines.join()).toContain(REBUILDING);
  expect(await everything(baton)).toEqual(state);
});

test.each([
  ['header', (file) => overwrite(file, 0, 100)],
  ['table', (file) => damageTable(file, 'tickets')],
])('a job queue with a damaged %s is replaced, and its work is done', async (_name, damage) => {
  const { baton, listed } = await startWithGold('webhook', ['ana']);
  await createExport(baton, 'webhook');
  await baton.stop();
  damage(path.join(baton.dataDir, 'jobs.sqlite'));

  await baton.start();
  await baton.clock.advance();
  await expect.poll(() => listed()).toEqual(['ana']);
});
