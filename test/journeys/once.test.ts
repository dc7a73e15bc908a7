// Nothing that happens to the log, or to a person, makes a step come twice or at the wrong time.
import path from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { tempFolder } from '../history/support.ts';
import { imported, undo } from '../import/support.ts';
import { split } from '../profiles/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { journeyShop, on, order, owed, send, wait } from './support.ts';

const known = { event: 'identify', email: ANA };
const byOrder = { trigger: on('purchase'), key: 'transaction.orderId' };
const register = { event: 'register', email: ANA };
const link = { event: 'identify', userId: 'u1', email: ANA };
const birthday = { trigger: { date: { field: 'birthDate', yearly: true } }, steps: [send('m')] };
const born = { ...known, profile: { birthDate: '1990-03-02' } };

test("a split repeats no audience's run", async () => {
  const shop = await journeyShop();
  await shop.journey({ trigger: { audience: 'gold' }, steps: [send('m')] });
  await shop.happen({ event: 'identify', userId: 'u1' }, link);
  await shop.happen(plan(ANA, 'gold'));
  await shop.pass(HOUR);
  await split(shop.baton, ANA);
  await shop.pass(HOUR);
  expect(shop.subjectsTo(ANA)).toEqual(['m']);
});

test('a split repeats no birthday', async () => {
  const shop = await journeyShop();
  await shop.journey(birthday);
  await shop.happen({ event: 'identify', userId: 'u1' }, born, link);
  await shop.passTo('2027-03-02T10:00:00Z');
  await split(shop.baton, ANA);
  await shop.pass(HOUR);
  expect(shop.subjectsTo(ANA)).toEqual(['m']);
});

test('an undo repeats no birthday', async () => {
  const shop = await journeyShop();
  await shop.journey(birthday);
  await shop.happen({ event: 'identify', userId: 'u1' }, born);
  const id = await imported(shop.baton, link);
  await shop.passTo('2027-03-02T10:00:00Z');
  await undo(shop.baton, id);
  await shop.pass(HOUR);
  expect(shop.subjectsTo(ANA)).toEqual(['m']);
});

test('a repeat that was passed over stays so after a new version and a rebuild', async () => {
  const shop = await journeyShop();
  await shop.journey({ steps: [send('m')] });
  await shop.happen(register);
  await shop.pass(HOUR);
  await shop.happen(register);
  await shop.pass(DAY);
  await shop.republish({ reentry: 'AFTER_EXIT' });
  await shop.pass(HOUR);
  const before = shop.subjectsTo(ANA);
  await shop.baton.rebuild();
  await shop.pass(MINUTE);
  expect([before, shop.subjectsTo(ANA)]).toEqual([['m'], ['m']]);
});

test('a restore does not send again what fell due in the gap', async () => {
  const shop = await journeyShop();
  const { baton } = shop;
  await shop.journey({ steps: [wait('w', HOUR), send('a'), wait('x', HOUR), send('b')] });
  await shop.happen(register);
  await baton.stop();
  const file = path.join(tempFolder(), 'backup.jsonl.gz');
  const settingsOf = (BATON_DATA: string) =>
    readSettings({ BATON_DATA, BATON_SECRET: 'test-secret' });
  await withExistingLog(settingsOf(baton.dataDir), (log) => backUp(log, file));
  await baton.start();
  for (let n = 0; n < 5; n++) await shop.pass(HOUR);
  await baton.stop();

  const BATON_DATA = tempFolder();
  await restore(file, settingsOf(BATON_DATA), undefined, { now: () => baton.clock.now() });
  const restored = await startBaton({ clock: baton.clock, env: { ...baton.env, BATON_DATA } });
  await restored.runJobs(MINUTE);
  await restored.graphql('mutation { resumeSending { version } }');
  for (let n = 0; n < 3; n++) await restored.runJobs(HOUR);
  expect(shop.subjectsTo(ANA)).toEqual(['a', 'b']);
});

test('an order whose cancellation was logged first starts no run', async () => {
  const shop = await journeyShop();
  await shop.journey({ ...byOrder, steps: [send('review')] });
  const transaction = { orderId: 'A', cancelled: true };
  await shop.happen(order(ANA, 'A', { transaction, timestamp: '2027-03-01T11:30:00Z' }));
  await shop.happen(order(ANA, 'A', { timestamp: '2027-03-01T11:00:00Z' }));
  expect([(await shop.baton.profile(ANA)).fields.purchaseCount ?? 0, shop.subjectsTo(ANA)]).toEqual(
    [0, []],
  );
});

test('triggers that wait out a pause survive an edit of the filter', async () => {
  const shop = await journeyShop();
  await shop.journey({ ...byOrder, steps: [owed('m')] });
  await shop.act('pause');
  await shop.happen(order(ANA, 'A', { transaction: { orderId: 'A', total: 50 } }));
  await shop.happen(order(BEN, 'B', { transaction: { orderId: 'B', total: 0 } }));
  await shop.republish({ trigger: on('purchase', 'transaction.total > 0') });
  await shop.act('resume');
  expect([shop.subjectsTo(ANA), await shop.declinesOf(ANA)]).toEqual([['m'], []]);
  expect([shop.subjectsTo(BEN), await shop.declinesOf(BEN)]).toEqual([[], ['TRIGGER_CHANGED']]);
});

test('a wait until 10:00 on a weekday still ends then after a pause', async () => {
  const shop = await journeyShop();
  await shop.journey({
    steps: [wait('w', 0, { until: '10:00', weekdays: [1, 2, 3, 4, 5] }), send('m')],
  });
  await shop.happen(register);
  await shop.act('pause');
  await shop.passTo('2027-03-06T03:00:00Z');
  await shop.act('resume');
  expect(shop.subjectsTo(ANA)).toEqual([]);
  await shop.passTo('2027-03-08T10:00:00Z');
  expect(shop.subjectsTo(ANA)).toEqual(['m']);
});

test('an audience that an open run of an older version branches on is kept', async () => {
  const shop = await journeyShop();
  const cases = [{ person: { filter: 'FILTER INCLUDE gold' }, steps: [send('gold')] }];
  await shop.journey({
    steps: [wait('w', HOUR), { id: 'b', branch: { cases, otherwise: [send('plain')] } }],
  });
  await shop.happen(plan(ANA, 'gold'), register);
  await shop.republish({ steps: [send('new')] });
  const deletion = 'mutation { deleteAudiences(ids: ["gold"]) }';
  expect(await shop.baton.refusal(deletion)).toMatchObject({ code: 'IN_USE' });
  await shop.pass(HOUR);
  expect(shop.subjectsTo(ANA)).toEqual(['gold']);
  await shop.baton.graphql(deletion);
});
