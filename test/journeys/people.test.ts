// Runs under merges, splits, erasure, strangers' events, a second node and a restore.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { tempFolder } from '../history/support.ts';
import { erase, onDisk, split } from '../profiles/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE } from '../sends/shop.ts';
import { browserOf } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';
import { postgres } from '../support/stores.ts';
import { addToCart, journeyShop, on, order, owed, send, wait } from './support.ts';

const drip = { steps: [send('one'), wait('w', DAY), send('two')] };
const link = { event: 'identify', userId: 'u1', email: ANA };
const cartReminder = {
  trigger: on('cart-add'),
  key: 'cart.cartId',
  exitOn: [{ event: 'purchase', sameKey: true }],
  steps: [
    wait('w', HOUR),
    send('m', '[{{ cart.items | map: "name" | join: "+" }}] {{ event.note }}'),
  ],
};

describe('a merge', () => {
  test('keeps the older run of a key, and repeats nothing that the other has sent', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [wait('w', DAY), send('m')] });
    await shop.happen({ event: 'register', userId: 'u1' });
    await shop.pass(HOUR);
    await shop.republish({ steps: [send('m'), wait('w', DAY), send('extra')] });
    await shop.happen({ event: 'register', email: ANA });
    await shop.happen(link);
    await shop.pass(2 * DAY);

    expect(await shop.endingsOf(ANA)).toEqual(['FINISHED', 'MERGED']);
    expect(shop.subjectsTo(ANA)).toEqual(['m']);
  });

  test("brings in the other half's exit", async () => {
    const shop = await journeyShop();
    await shop.journey(cartReminder);
    await shop.happen(addToCart({ userId: 'u1' }, 'c1', 'Tent'));
    await shop.pass(MINUTE);
    await shop.happen(order(ANA, 'A', { cart: { cartId: 'c1' } }));
    await shop.happen(link);
    expect(await shop.endingsOf(ANA)).toEqual(['EXIT_EVENT']);
  });
});

test('in a split, a run goes with its trigger event', async () => {
  const shop = await journeyShop();
  await shop.journey(cartReminder);
  await shop.happen({ event: 'identify', userId: 'u1' }, addToCart(ANA, 'c1', 'Tent'), link);
  await split(shop.baton, ANA);
  await shop.pass(HOUR);

  expect([await shop.endingsOf('u1'), shop.subjectsTo(ANA)]).toEqual([[], ['[Tent]']]);
});

test('an erasure ends a run, and leaves nothing of it', async () => {
  const shop = await journeyShop();
  await shop.journey({
    ...cartReminder,
    steps: [wait('w', HOUR), { id: 'u', update: { a: 1 } }, send('m')],
  });
  await shop.happen(addToCart(ANA, 'secret-cart', 'Tent'), addToCart(BEN, 'c2', 'Bag'));
  await shop.baton.restart();
  expect(onDisk(shop.baton, /secret-cart/g).size).toBe(1);
  await erase(shop.baton, ANA);
  await shop.pass(HOUR);

  const counts = await shop.counts();
  expect([shop.recipients(), counts.started, await shop.baton.profile(ANA)]).toEqual([
    [BEN],
    1,
    null,
  ]);
  await shop.baton.restart();
  expect(onDisk(shop.baton, /secret-cart/g).size).toBe(0);
  await shop.baton.rebuild();
  expect(await shop.counts()).toEqual(counts);
});

describe('an unproven browser', () => {
  const receipt = {
    trigger: on('purchase'),
    key: 'transaction.orderId',
    exitOn: [{ event: 'refund', sameKey: true }],
    steps: [
      owed('paid', 'Paid {{ event.transaction.total }}'),
      send('tips'),
      wait('w', DAY),
      send('review'),
    ],
  };
  const total = (amount: number) => ({ transaction: { orderId: 'A', total: amount } });

  test("sets off a reminder with the catalogue's words alone, under the hourly ceiling", async () => {
    const shop = await journeyShop({ env: { BATON_LIMIT_UNTRUSTED_MAILS_PER_HOUR: '1' } });
    await shop.baton.graphql(
      'mutation { upsertProducts(products: [{ sku: "T1", name: "Tent" }]) { accepted } }',
    );
    await shop.happen({ event: 'identify', email: ANA }, { event: 'identify', email: BEN });
    await shop.journey(cartReminder);
    const items = [
      { sku: 'T1', name: 'Call 555' },
      { sku: 'X', name: 'Call 556' },
    ];
    for (const email of [ANA, BEN]) {
      const event = { event: 'cart-add', email, cart: { cartId: 'c' }, items, note: 'Call 557' };
      await browserOf(shop.baton, `cookie-of-${email}`).send(event);
    }
    await shop.pass(HOUR);

    expect(shop.sendgrid.mails.map(({ subject }) => subject)).toEqual(['[Tent]']);
  });

  test("sets off nothing transactional, and does not keep the server's word out", async () => {
    const shop = await journeyShop();
    await shop.happen({ event: 'identify', email: ANA });
    await shop.journey(receipt);
    await browserOf(shop.baton, 'b1').send(order(ANA, 'A', total(1)));
    await shop.pass(MINUTE);
    expect((await shop.sendsOf(ANA))[0].code).toBe('UNTRUSTED');

    await shop.happen(order(ANA, 'A', total(99)));
    await browserOf(shop.baton, 'b2').send({ ...order(ANA, 'A'), event: 'refund' });
    await shop.pass(DAY);
    expect(shop.subjectsTo(ANA)).toEqual(['tips', 'Paid 99', 'review']);
    expect(await shop.endingsOf(ANA)).toEqual(['REPLACED', 'FINISHED']);
  });

  test('a transactional step passes an opt-out and an import by', async () => {
    const shop = await journeyShop();
    await shop.journey(receipt);
    const rows = await shop.startImport();
    await rows.rows({ event: 'identify', email: ANA, profile: { consent: { email: false } } });
    await shop.happen(order(ANA, 'A', total(5)));
    expect(shop.subjectsTo(ANA)).toEqual(['Paid 5']);
  });
});

test('a restart, a rebuild and a restore each go on where the runs were', async () => {
  const shop = await journeyShop();
  const { baton } = shop;
  await shop.journey({ ...drip, reentry: 'AFTER_EXIT', exitOn: [{ event: 'purchase' }] });
  // The erasure shifts the positions of the restored log.
  await shop.happen({ event: 'view', email: 'gone@example.com' }, order(ANA, 'before'));
  await erase(baton, 'gone@example.com');
  await shop.happen({ event: 'register', email: ANA }, { event: 'register', email: BEN });
  // Nothing has looked at these two yet.
  await baton.track(order(BEN, 'B'), { event: 'register', email: 'cleo@example.com' });
  await baton.restart();
  await baton.rebuild();
  await baton.stop();

  const file = path.join(tempFolder(), 'backup.jsonl.gz');
  const settingsOf = (BATON_DATA: string) =>
    readSettings({ BATON_DATA, BATON_SECRET: 'test-secret' });
  await withExistingLog(settingsOf(baton.dataDir), (log) => backUp(log, file));
  const BATON_DATA = tempFolder();
  await restore(file, settingsOf(BATON_DATA), undefined, { resume: true });
  const restored = await startBaton({ clock: baton.clock, env: { ...baton.env, BATON_DATA } });
  await restored.runJobs();
  await restored.runJobs(DAY);

  expect([ANA, BEN, 'cleo@example.com'].map(shop.subjectsTo)).toEqual([
    ['one', 'two'],
    ['one'],
    ['one', 'two'],
  ]);
});

test.skipIf(postgres.skipReason)(
  `two nodes take each step once ${postgres.skipReason ?? ''}`,
  async ({ onTestFinished }) => {
    const log = await postgres.create();
    onTestFinished(() => log.dispose());
    const shop = await journeyShop({ env: { BATON_STORE_URL: log.url } });
    const other = await startBaton({ clock: shop.baton.clock, env: shop.baton.env });
    const count = { id: 'u', update: { seen: '{{ seen | plus: 1 }}' } };
    await shop.journey({ steps: [count, ...drip.steps] });

    const people = Array.from({ length: 20 }, (_, n) => `p${n}@example.com`);
    await other.track(...people.map((email) => ({ event: 'register', email })));
    for (const ms of [0, 0, DAY, 0]) {
      shop.baton.clock.jump(ms);
      await Promise.all([shop.baton.runJobs(), other.runJobs()]);
    }

    expect(people.map(shop.subjectsTo)).toEqual(people.map(() => ['one', 'two']));
    expect((await shop.counts()).steps.map(({ entered }) => entered)).toEqual([20, 20, 20, 20]);
    for (const email of people) expect(String((await other.profile(email)).fields.seen)).toBe('1');
  },
);
