import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { preparedFolder } from '../../src/cli/prepared-models.ts';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { readErasuresAfter } from '../../src/projections/erasures/erased-events.ts';
import { READ_MODELS } from '../../src/projections/read-models.ts';
import { tryLockDataFolder } from '../../src/store/data-folder.ts';
import { runCli } from '../support/cli.ts';
import { batonOn, erase, everything, purchase } from './support.ts';

/** This process is an earlier release until the answer is called. The command is the real one. */
function beEarlierRelease() {
  const { version } = READ_MODELS.profiles;
  const upgrade = () => void Object.assign(READ_MODELS.profiles, { version });
  Object.assign(READ_MODELS.profiles, { version: version - 1 });
  onTestFinished(upgrade);
  return upgrade;
}

function filesWith(folder: string, text: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith('.lock'))
    .map((entry) => path.join(entry.parentPath, entry.name))
    .filter((file) => readFileSync(file).includes(text))
    .map((file) => path.relative(folder, file));
}

test("the next release's read models are built beside a server, and forget whom it erases", async () => {
  const upgrade = beEarlierRelease();
  const { baton, env, settings } = await batonOn();
  await baton.start();
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  // Her event is the last that the rebuild sees, so the erasure deletes its checkpoint too.
  await baton.track(purchase('ben', 5), { ...purchase('ana', 70), email: 'ana@example.com' });

  const emails = { field: 'email' };
  await baton.app.models.membership.columns.use([emails], () => {});
  await baton.restart();

  const { stdout, stderr } = await runCli(['rebuild'], env);
  expect(stdout, stderr).toContain('2 profiles.\nA server is running on this folder.');
  await baton.restart();
  expect(baton.logLines.join()).toContain('are for another release or other limits');

  await erase(baton, 'ana');
  await baton.track(purchase('cho', 9));
  const state = await everything(baton);
  await baton.stop();
  expect(filesWith(baton.dataDir, 'ana@example.com')).toEqual([
    'next-read-models/read-models.sqlite',
  ]);

  upgrade();
  await baton.start();
  expect(baton.logLines.join()).not.toContain('Rebuilding');
  expect(baton.app.models.runner.applied).toBeLessThanOrEqual(6);
  expect(baton.app.models.membership.columns.has(emails)).toBe(true);
  expect(await everything(baton)).toEqual(state);
  expect(await baton.size('buyers')).toBe(2);

  await baton.clock.advance(HOUR_MS);
  await baton.stop();
  expect(existsSync(preparedFolder(settings))).toBe(false);
  expect(filesWith(baton.dataDir, 'ana@example.com')).toEqual([]);
}, 120_000);

test('a start leaves alone a rebuild that is at work, and deletes one that died', async () => {
  const { baton, env, settings } = await batonOn();
  await (await baton.start()).track(purchase('ana', 5));
  const folder = preparedFolder(settings);
  const lock = tryLockDataFolder(folder);
  writeFileSync(path.join(folder, 'read-models.sqlite'), 'half');

  expect((await runCli(['rebuild'], env)).stderr).toContain('Another "baton rebuild" is at work');
  await baton.restart();
  expect(existsSync(folder)).toBe(true);

  lock.release();
  await baton.restart();
  expect(existsSync(folder)).toBe(false);
  expect(baton.app.models.runner.applied).toBe(0);
  expect((await baton.profile('ana')).fields.totalSpent).toBe(5);
}, 120_000);

test('a start reads only the erasures that came after a place in the log', async () => {
  const { baton } = await batonOn();
  await baton.start();
  for (const who of ['ana', 'ben', 'cho', 'dan', 'eva']) {
    await baton.track(purchase(who, 5));
    await erase(baton, who);
  }

  const all = await readErasuresAfter(baton.app.store, '');
  expect(all).toHaveLength(10);
  for (const [index, { position }] of all.entries()) {
    expect(await readErasuresAfter(baton.app.store, position)).toEqual(all.slice(index + 1));
  }
});
