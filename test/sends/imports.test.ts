import { expect, test } from 'vitest';
import { ANA, BEN, DAY, HOUR, mail, openShop, plan } from './shop.ts';

const order = (email: string, timestamp?: string) => ({
  event: 'purchase',
  email,
  timestamp,
  transaction: { total: 10 },
});

async function openWithWelcomeAndWinBack() {
  const shop = await openShop();
  await shop.baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await shop.baton.createAudience('lapsed', 'FILTER lastPurchase < "now-90d"');
  await shop.launchStage([mail('welcome-a'), mail('welcome-b')], { audience: 'buyers' });
  await shop.launch('win-back', { audience: 'lapsed' });
  await shop.baton.runJobs();
  return shop;
}

test('two years of orders send no mail, and the summary counts what was held back', async () => {
  const { baton, startImport, sendgrid, sendsOf, subjectsTo } = await openWithWelcomeAndWinBack();
  const orders = await startImport();
  await orders.rows(order(ANA, '2025-03-01'), order(BEN, '2025-04-01'));
  await baton.runJobs();
  await orders.rows(order(BEN, '2026-06-01'), order(ANA, '2027-02-28'));

  // Both would get Welcome, and Ben Win-back. Ana was lapsed only halfway through.
  expect(await orders.finish()).toBe(3);
  await baton.runJobs(HOUR);
  await baton.rebuild();
  await baton.runJobs(HOUR);
  expect(sendgrid.calls).toEqual([]);
  expect((await baton.graphql('{ imports { nodes { heldBack } } }')).imports.nodes).toEqual([
    { heldBack: 3 },
  ]);
  expect((await sendsOf(BEN))[0]).toMatchObject({
    code: 'IMPORTED',
    trigger: { importId: orders.id },
  });

  await baton.runJobs(90 * DAY);
  expect(subjectsTo(ANA)).toEqual(['win-back']);
  expect(subjectsTo(BEN)).toEqual([]);
});

test.each(['restart', 'rebuild'])(
  'an import is still known as the cause after a %s and a later live event',
  async (interruption) => {
    const { baton, startImport, recipients, sendsOf } = await openWithWelcomeAndWinBack();
    const orders = await startImport();
    await orders.rows(order(ANA));
    await baton.track({ event: 'view', email: ANA }, order(BEN));
    await orders.finish('id');
    await baton[interruption]();

    await baton.runJobs();
    expect(recipients()).toEqual([BEN]);
    expect((await sendsOf(ANA))[0].code).toBe('IMPORTED');
  },
);

test('only those whom an import has changed wait for it, and it may trigger their sends', async () => {
  const { baton, launch, startImport, recipients } = await openShop();
  await launch('welcome', { waitMinutes: 1 });
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();

  const members = await startImport(true);
  await members.rows(plan(BEN, 'gold', { timestamp: '2020-01-01' }));
  await baton.runJobs(60_000);
  expect(recipients()).toEqual([ANA]);
  expect(await baton.graphql('{ job(id: "queue-sends") { status waitingFor } }')).toEqual({
    job: { status: 'WAITING', waitingFor: expect.stringContaining('import') },
  });

  expect(await members.finish()).toBe(0);
  await baton.runJobs();
  expect(recipients()).toEqual([ANA, BEN]);
});

test.each(['restart', 'rebuild'])(
  'an import that never ends holds only its own people after a %s, and says so',
  async (interruption) => {
    const { baton, launch, startImport, recipients, sendsOf } = await openShop();
    await launch('welcome', { waitMinutes: 1 });
    await baton.track(plan(BEN, 'gold'));
    await baton.runJobs();
    // The row reaches Ben only through a later merge.
    await (await startImport()).rows({ event: 'view', userId: 'ben' });
    await baton.track({ event: 'login', userId: 'ben', email: BEN });
    await baton[interruption]();

    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs(60_000);
    expect(recipients()).toEqual([ANA]);
    expect(await sendsOf(BEN)).toMatchObject([{ status: 'WAITING', code: 'IMPORT' }]);
    await baton.runJobs(4 * 60_000);
    expect(recipients()).toEqual([ANA, BEN]);
  },
);

test('a send that waits for an import goes as soon as that ends', async () => {
  const { baton, launch, startImport, recipients } = await openShop();
  await launch('welcome', { waitMinutes: 1 });
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();
  const views = await startImport();
  await views.rows({ event: 'view', email: ANA });
  await baton.runJobs(60_000);
  expect(recipients()).toEqual([]);

  await views.finish();
  await baton.runJobs();
  expect(recipients()).toEqual([ANA]);
});

test('an event over 72 hours old sets off no send', async () => {
  const { baton, launch, recipients, sendsOf } = await openShop();
  await launch('welcome');
  const ago = (ms: number) => ({ timestamp: baton.clock.now() - ms });
  await baton.track(plan(ANA, 'gold', ago(72 * HOUR + 1)), plan(BEN, 'gold', ago(72 * HOUR)));
  await baton.rebuild();
  await baton.runJobs(HOUR);

  expect(recipients()).toEqual([BEN]);
  expect(await sendsOf(ANA)).toMatchObject([{ status: 'SKIPPED', code: 'OLD_EVENT' }]);
});

test('those who were imported before a publish are its current members', async () => {
  const { baton, launch, startImport, recipients } = await openShop();
  const members = await startImport();
  await members.rows(plan(ANA, 'gold'));
  await members.finish();
  await launch('news');
  await baton.runJobs();
  expect(recipients()).toEqual([ANA]);
});

test('neither a new end date nor an edit of the audience releases those held back', async () => {
  const { baton, launch, publish, startImport, sendgrid } = await openShop();
  await launch('welcome');
  const members = await startImport();
  await members.rows(plan(ANA, 'gold'));
  await baton.graphql(`mutation {
    updateAudience(id: "gold", input: { rules: { filter: "FILTER EXISTS plan" } }) { id }
  }`);
  expect(await members.finish()).toBe(1);
  await publish('welcome', { endDate: '2028-01-01T00:00:00Z' });
  await baton.runJobs();
  expect(sendgrid.calls).toEqual([]);
});
