import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { addresses, shopOf } from '../broadcasts/support.ts';
import { addCodes, createPool, withCode } from '../coupons/support.ts';
import { reportingShop } from '../deliverability/support.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { serve } from '../products/support.ts';
import { erase } from '../profiles/support.ts';
import { order } from '../results/support.ts';
import { ANA, BEN, DAY, HOUR, openShop, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { createExport, settle, startWithGold } from '../support/syncing.ts';

const homeOf = async (baton, fields: string, days = 7) =>
  (await baton.graphql(`{ home(days: ${days}) { ${fields} } }`)).home;
const concernsOf = async (baton) =>
  (await homeOf(baton, 'attention { kind title detail isUrgent }')).attention;
const kindsOf = async (baton) => (await concernsOf(baton)).map(({ kind }) => kind);

test('revenue is that of the days asked for, and messages earn the orders placed in them', async () => {
  const { baton, broadcast } = await shopOf([ANA]);
  await broadcast();
  await baton.clock.advance(DAY);
  await baton.track(order(ANA, { total: 1 }));
  await baton.clock.advance(2 * DAY);
  await baton.track(
    order(ANA, { orderId: 'a', total: 40 }),
    order(BEN, { orderId: 'b', total: 70 }),
    { event: 'refund', email: ANA, transaction: { orderId: 'a', total: 10 } },
    // Later in its day than it is now, and so in neither period.
    order(BEN, { total: 500 }, { timestamp: '2027-03-02T13:00:00Z' }),
  );

  const fields = 'from revenue { total previous fromMessages messageShare days { value } }';
  expect(await homeOf(baton, fields, 2)).toEqual({
    from: '2027-03-03T00:00:00.000Z',
    revenue: {
      total: 100,
      previous: 1,
      fromMessages: 30,
      messageShare: 0.3,
      days: [{ value: 0 }, { value: 100 }],
    },
  });
  expect((await homeOf(baton, 'topEarners { name revenue }')).topEarners).toEqual([
    { name: 'News', revenue: 31 },
  ]);
  await expect(homeOf(baton, 'from', 0)).rejects.toThrow('from 1 to 366');
});

test('people are gained when first seen, and lost while their address is suppressed', async () => {
  const baton = await startBaton();
  const says = (email: string, allowed: boolean) => ({
    event: 'identify',
    email,
    profile: { consent: { email: allowed } },
  });
  const people = async () =>
    (await homeOf(baton, 'people { gained gainedWithEmail previouslyGained lost previouslyLost }'))
      .people;

  await baton.track(says(ANA, true), says(BEN, true), says('cy@example.com', false));
  await baton.clock.advance(7 * DAY);
  await baton.track(
    { event: 'view', _uid: 'stranger' },
    plan('di@example.com', 'gold'),
    says(ANA, false),
    { event: 'bounce', email: ANA },
    says(BEN, false),
  );
  const counts = { gained: 2, gainedWithEmail: 1, previouslyGained: 3, lost: 2, previouslyLost: 1 };
  expect(await people()).toEqual(counts);

  await baton.clock.advance(HOUR);
  await baton.track(says(BEN, true));
  await erase(baton, 'di@example.com');
  expect(await people()).toEqual({ ...counts, gained: 1, gainedWithEmail: 0, lost: 1 });
});

test('the first steps and what is live follow the account', async () => {
  const fields = `firstSteps { hasPeople hasAudience hasConnection hasLaunched }
    live { kind name status nextAt }`;
  const empty = await homeOf(await startBaton(), fields);
  expect(Object.values(empty.firstSteps)).toEqual([false, false, false, false]);

  const { baton, broadcast, launch, act } = await shopOf([ANA]);
  const at = '2027-03-02T09:00:00.000Z';
  await launch('now', {}, { endDate: at });
  await broadcast({ schedule: { at } });
  const { firstSteps, live } = await homeOf(baton, fields);
  expect(Object.values(firstSteps)).toEqual([true, true, true, true]);
  expect(live).toEqual([
    { kind: 'EXPERIENCE', name: 'now', status: 'LIVE', nextAt: null },
    { kind: 'BROADCAST', name: 'News', status: 'SCHEDULED', nextAt: at },
  ]);

  await act('pause');
  await baton.clock.advance(DAY);
  expect((await homeOf(baton, fields)).live).toMatchObject([{ name: 'News', status: 'PAUSED' }]);
});

test('a failing connection and unconfirmed mail need attention until they are over', async () => {
  const { baton, launch, sendgrid } = await openShop();
  await launch('news');
  expect(await concernsOf(baton)).toEqual([]);

  sendgrid.failWhen(() => true, { status: 500 });
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();
  await baton.runJobs(HOUR);
  expect(await concernsOf(baton)).toMatchObject([
    { kind: 'CONNECTION_FAILING', detail: expect.stringContaining('500'), isUrgent: true },
    { kind: 'SENDS_UNCONFIRMED', title: '"news" has 1 message unconfirmed', isUrgent: false },
  ]);

  sendgrid.recover();
  await baton.track(plan(BEN, 'gold'));
  await baton.runJobs(HOUR);
  expect(await kindsOf(baton)).toEqual(['SENDS_UNCONFIRMED']);
  await baton.clock.advance(7 * DAY);
  expect(await kindsOf(baton)).toEqual([]);
});

test('so do a pool in use that runs low, a failing feed, a stopped job and refused events', async () => {
  const { baton, launch } = await openShop();
  await createPool(baton, [], 'unused');
  await createPool(baton, ['A'], 'ten', { warnWhenLeft: 1 });
  await launch('news', withCode());
  expect(await concernsOf(baton)).toMatchObject([{ detail: 'It has 1 code left.' }]);
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();
  expect(await kindsOf(baton)).toEqual(['COUPONS_OUT']);
  await addCodes(baton, ['B', 'C']);

  const site = await serve((_request, response) => void response.writeHead(404).end());
  const { createProductFeed } = await baton.graphql(
    `mutation { createProductFeed(input: { name: "Shop", url: "http://${site}/feed" }) { job { id } } }`,
  );
  await baton.runJobs();
  await baton.graphql('mutation { track(events: [{ event: "view" }]) { accepted } }');
  expect(await kindsOf(baton)).toEqual(['FEED_FAILING', 'EVENTS_REFUSED']);

  await baton.graphql(`mutation { cancelJob(id: "${createProductFeed.job.id}") { id } }`);
  expect(await kindsOf(await baton.as('VIEWER'))).toEqual(['JOB_STOPPED']);
});

test('and a broadcast that a daily limit holds up, or that paused itself', async () => {
  const shop = await reportingShop(addresses(30));
  await shop.settings({ broadcastGuard: { minimumMails: 10 } });
  await shop.warmUp(20);
  await shop.broadcast();
  expect(await kindsOf(shop.baton)).toEqual(['SENDING_HELD_UP']);

  await shop.report('bounce', shop.recipients().slice(0, 5));
  expect((await concernsOf(shop.baton))[0]).toMatchObject({
    kind: 'BROADCAST_PAUSED',
    detail: '5 of 20 mails bounced.',
  });
});

test('a restored server says that it is paused, once, until it is resumed', async () => {
  const shop = await openShop();
  await shop.launch('news');
  const file = path.join(tempFolder(), 'baton.jsonl.gz');
  await backUp(shop.baton.app.store, file);
  const { baton, settings } = await batonOn();
  await restore(file, settings, undefined, { now: () => shop.baton.clock.now() });
  await baton.start();

  expect(await concernsOf(baton)).toMatchObject([
    { kind: 'SENDING_PAUSED', detail: expect.stringContaining('from a backup'), isUrgent: true },
  ]);
  await baton.graphql('mutation { resumeSending { version } }');
  expect(await kindsOf(baton)).toEqual([]);
});

test('a job with no connection needs attention while it fails', async () => {
  const root = tempFolder();
  const baton = await startBaton({ env: { BATON_EXPORT_DIR: root } });
  await baton.track(plan(ANA, 'gold'));
  await baton.graphql(`mutation {
    createWarehouseExport(input: { name: "Lake", folder: "lake", everyHours: 1 }) { id }
  }`);
  const folder = path.join(root, 'lake');
  rmSync(folder, { recursive: true, force: true });
  writeFileSync(folder, 'A file is in its way.');
  await baton.runJobs();
  expect(await concernsOf(baton)).toMatchObject([
    { kind: 'JOB_FAILING', title: 'Failing: Files for Lake', isUrgent: true },
  ]);

  rmSync(folder);
  await baton.runJobs(HOUR);
  expect(await kindsOf(baton)).toEqual([]);
});

test('an export says how many people its provider refused, and not who', async () => {
  const { baton, mock } = await startWithGold('mailchimp', ['ana', 'ben', 'cy']);
  mock.refuse(BEN);
  await createExport(baton, 'mailchimp');
  await settle(baton);
  expect(await concernsOf(await baton.as('VIEWER'))).toMatchObject([
    { kind: 'EXPORT_REFUSED', detail: 'The provider turned down 1 person.', isUrgent: false },
  ]);

  await baton.track(plan(BEN, 'tin'));
  await settle(baton);
  expect(await kindsOf(baton)).toEqual([]);
});

test('an audience that cannot expire or be trained is stuck', async () => {
  const baton = await startBaton();
  await baton.track(plan(ANA, 'gold'));
  await baton.graphql(`mutation {
    createAudience(input: { name: "Sale", expiresAt: "2027-03-02T00:00:00Z", rules: { filter: "FILTER *" } }) { id }
    createLookalike(input: { name: "Alike", seed: "sale", size: 10 }) { id }
  }`);
  await baton.runJobs(DAY);
  expect(await concernsOf(baton)).toMatchObject([
    {
      kind: 'AUDIENCE_STUCK',
      title: '"Sale" could not expire',
      detail: 'It is used by audience "Alike".',
    },
    {
      kind: 'AUDIENCE_STUCK',
      title: '"Alike" could not be trained',
      detail: expect.stringContaining('at least 25'),
    },
  ]);

  await baton.graphql('mutation { deleteAudiences(ids: ["alike"]) }');
  await baton.runJobs(DAY);
  expect(await kindsOf(baton)).toEqual([]);
});
