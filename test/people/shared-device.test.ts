import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { orphan } from '../decisions/support.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { erase, forGood, identify, importRows, uid, view } from '../profiles/support.ts';
import { ANA, openShop } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { stores } from '../support/stores.ts';
import { eventsWith } from './support.ts';

const TABLET = { _uid: 'tablet' };

const buy = (sku: string, total: number) => ({
  event: 'purchase',
  ...TABLET,
  item: { sku },
  transaction: { total },
});

const anaUsesIt = (baton) =>
  baton.track(
    view(TABLET),
    identify({ userId: 'ana', email: ANA, ...TABLET }, { plan: 'gold' }),
    buy('tent', 70),
  );
const boUsesIt = (baton) =>
  baton.track(identify({ userId: 'bo', ...TABLET }), buy('secret-of-bo', 5));

const skus = ({ app }) => [...app.models.items.byPopularity()].map(({ sku }) => sku);
const unsubscribeLink = ({ mails }) =>
  /\/links\/unsubscribe\/[\w-]+/.exec(JSON.stringify(mails))[0];

describe.for(stores)('on $name', (store) => {
  test('one batch in which a device changes hands is read in its order', async ({ skip }) => {
    skip(!!store.skipReason, store.skipReason);
    const log = await store.create();
    onTestFinished(() => log.dispose());
    const baton = await startBaton({ env: { BATON_STORE_URL: log.url } });

    const signIn = (userId: string) => identify({ userId, ...TABLET });
    await baton.track(view(TABLET), signIn('ana'), signIn('bo'), buy('tent', 70));

    const [ana, bo] = [await baton.profile('ana'), await baton.profile('bo')];
    expect([ana.fields.pageviewCount, ana.fields.totalSpent ?? 0]).toEqual([1, 0]);
    expect([bo.fields.pageviewCount ?? 0, bo.fields.totalSpent ?? 0]).toEqual([0, 0]);
    // By then the cookie has been seen with two people, and is neither's.
    expect((await baton.profile({ key: '_uid', value: 'tablet' })).fields).toMatchObject({
      eventCount: 1,
      totalSpent: 70,
    });
  });

  test('erasing the later user of a device leaves the earlier one untouched', async ({ skip }) => {
    skip(!!store.skipReason, store.skipReason);
    const log = await store.create();
    onTestFinished(() => log.dispose());
    const { baton, launch, sendgrid, subjectsTo } = await openShop({
      env: { BATON_STORE_URL: log.url },
    });
    await launch('welcome');
    await anaUsesIt(baton);
    await baton.runJobs();
    await boUsesIt(baton);
    // With the cookie known to be shared, this must not join Ana, in a replay either.
    await baton.track(identify({ username: 'cy', ...TABLET }));
    const ana = await baton.profile('ana');
    expect(ana.fields.totalSpent).toBe(70);

    expect(await erase(baton, 'bo')).toEqual({ complete: true });
    const check = async (node) => {
      expect(await node.profile('ana')).toEqual(ana);
      expect([await node.size('all'), await node.profile(uid('tablet'))]).toEqual([2, null]);
      expect(skus(node)).toEqual(['tent']);
    };
    await forGood(baton, async () => {
      await check(baton);
      await baton.runJobs();
      expect(subjectsTo(ANA)).toEqual(['welcome']);
    });
    if (!store.name.startsWith('EventStoreDB')) {
      expect(await eventsWith(baton, 'secret-of-bo')).toEqual([]);
    }

    const file = path.join(tempFolder(), 'backup.jsonl.gz');
    await backUp(baton.app.store, file);
    const { baton: restored, settings } = await batonOn();
    await restore(file, settings);
    await check(await restored.start());
    expect(await eventsWith(restored, 'secret-of-bo')).toEqual([]);

    expect((await baton.fetch(unsubscribeLink(sendgrid), { method: 'POST' })).status).toBe(200);
    expect((await baton.profile('ana')).fields['consent.email']).toBe(false);

    await baton.track(view(TABLET));
    await erase(baton, 'ana');
    expect([await eventsWith(baton, 'tablet'), await baton.size('all')]).toEqual([
      ['ActivityRecorded'],
      1,
    ]);
  });
});

test('erasing the earlier user of a cookie leaves the later one their id and their caps', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_IDENTIFIERS: '3' } });
  await orphan(baton, 'once', { cap: { count: 1 } });
  await anaUsesIt(baton);
  // Ana's next cookie pushes the tablet's out of her profile.
  baton.clock.jump(1_000);
  await baton.track(view({ userId: 'ana', _uid: 'phone' }), buy('rope', 9));
  await baton.track(identify({ userId: 'bo', ...TABLET }));
  expect(await baton.decide('bo')).toEqual(['once']);
  const bo = await baton.profile('bo');
  expect(bo.fields.totalSpent).toBe(9);

  await erase(baton, 'ana');
  await forGood(baton, async () => {
    await baton.clock.advance();
    expect([await baton.profile(uid('tablet')), await baton.decide('bo')]).toEqual([bo, []]);
    expect([await eventsWith(baton, 'tent'), skus(baton)]).toEqual([[], ['rope']]);
  });
});

test("what was shown to a shared device goes with its erased user, and the other's past is let in", async () => {
  const baton = await startBaton();
  await orphan(baton, 'banner');
  await baton.track(identify({ userId: 'ana', ...TABLET }));
  await boUsesIt(baton);
  await baton.decide(uid('tablet'), { url: 'https://shop.example/secret-of-bo' });
  await erase(baton, 'bo');

  expect(await eventsWith(baton, 'secret-of-bo')).toEqual([]);
  const imported = await importRows(baton, view({ userId: 'ana', ...TABLET }, '2027-01-01'));
  expect(imported.rejected_count).toBe(0);
});

test("an erased person's unsubscribe link says that it did nothing, and spares the next user", async () => {
  const { baton, launch, sendgrid } = await openShop();
  await launch('welcome');
  await anaUsesIt(baton);
  await baton.runJobs();
  const { id } = await baton.profile('ana');
  await erase(baton, 'ana');
  baton.clock.jump(1_000);
  await baton.track(view(TABLET), identify({ email: 'bo@example.com', ...TABLET }));

  const response = await baton.fetch(unsubscribeLink(sendgrid), { method: 'POST' });
  expect([response.status, await response.text()]).toEqual([
    410,
    expect.stringContaining('Nothing was changed'),
  ]);
  const bo = await baton.profile('bo@example.com');
  expect([bo.id, bo.fields['consent.email']]).toEqual([id, undefined]);
});
