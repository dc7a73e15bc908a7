import { expect, test } from 'vitest';
import { responseTo, resultsOf, seriesOf } from '../../src/app/results/results.ts';
import { ADMIN, decisions, launch, outcome, web } from '../decisions/support.ts';
import { reversion } from '../history/support.ts';
import { undo } from '../import/support.ts';
import { erase, forGood, split } from '../profiles/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, mail, plan } from '../sends/shop.ts';
import { openNewsletter, order } from './support.ts';

async function open(readers = [ANA]) {
  const shop = await openNewsletter(readers);
  const revenueOf = async (slug: string) => (await shop.figures('revenue', slug)).revenue;
  return {
    ...shop,
    wait: (ms: number) => shop.baton.clock.advance(ms),
    revenues: (...slugs: string[]) => Promise.all(slugs.map(revenueOf)),
  };
}

test('an order goes to the last click of five days, or else to the last delivery', async () => {
  const { baton, send, report, wait, revenues, settings } = await open();
  const buy = (total: number) => baton.track(order(ANA, { total }));

  await buy(1);
  await send('first');
  await buy(2);
  await wait(DAY);
  await report(ANA, 'first', 'click');
  await wait(DAY);
  await send('second');
  await buy(4);
  await wait(4 * DAY);
  await buy(8);
  await wait(1_000);
  await buy(16);
  await wait(DAY);
  await buy(32);
  await report(ANA, 'first', 'click');
  await buy(64);

  const check = async () => expect(await revenues('first', 'second')).toEqual([2 + 4 + 8 + 64, 16]);
  await forGood(baton, check);
  await reversion(baton, 'decisions');
  await check();

  await settings({ revenueWindowDays: 7 });
  expect(await revenues('first', 'second')).toEqual([126, 0]);
  await settings({ revenueWindowDays: 1 });
  expect(await revenues('first', 'second')).toEqual([2 + 4 + 64, 0]);
  await settings({ revenueWindowDays: null });
  await check();
  for (const revenueWindowDays of [0, 91]) {
    await expect(settings({ revenueWindowDays })).rejects.toThrow('from 1 to 90');
  }
});

test('a click that is reported late takes the order, and a machine or a bounce takes none', async () => {
  const { baton, send, report, wait, revenues } = await open([ANA, BEN]);
  await send('first');
  await wait(HOUR);
  await send('second');
  await wait(HOUR);
  const timestamp = baton.clock.now() / 1_000;
  await report(ANA, 'first', 'click', { useragent: 'python-requests/2.31' });
  await wait(HOUR);
  await baton.track(order(ANA, { total: 1 }), order(BEN, { total: 2 }));
  expect(await revenues('first', 'second')).toEqual([0, 3]);

  await report(ANA, 'first', 'click', { timestamp });
  await report(BEN, 'second', 'bounce');
  await forGood(baton, async () => expect(await revenues('first', 'second')).toEqual([3, 0]));
});

test('an order is not owed to the mail that it set off, though its clock is ahead', async () => {
  const { baton, launch, recipients, revenues } = await open();
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  await launch('thanks', { audience: 'buyers' });
  const timestamp = baton.clock.now() + MINUTE;
  await baton.track(
    order(ANA, { orderId: '1', total: 5 }, { timestamp }),
    order(BEN, { total: 7 }),
  );
  await baton.runJobs();
  await baton.track(order(ANA, { orderId: '1', total: 6 }, { timestamp }));

  expect(recipients()).toEqual([ANA, BEN]);
  await forGood(baton, async () => expect(await revenues('thanks')).toEqual([0]));
});

test('revenue is net, in one currency, and an order converts a mail in no stage', async () => {
  const { baton, send, figures, settings, sendIdOf, wait } = await open([ANA, BEN]);
  await settings({ currency: 'EUR' });
  await send('news');
  await wait(HOUR);
  const line = (value: number) =>
    order(ANA, { orderId: 'a' }, { item: { sku: `s${value}`, value } });
  await baton.track(line(10), line(20), order(BEN, { orderId: 'b', total: 5 }));
  await baton.track(order(ANA, { total: 100, currency: 'SEK' }));
  const standing = () => figures('orders revenue conversions converted', 'news');
  expect(await standing()).toEqual({ orders: 3, revenue: 35, conversions: 2, converted: 2 });

  await wait(20 * DAY);
  await baton.track(
    order(ANA, { orderId: 'a', total: 12 }, { event: 'refund' }),
    order(BEN, { orderId: 'b', cancelled: true }),
  );
  await settings({ exchangeRates: [{ currency: 'SEK', rate: 0.1 }] });
  await forGood(baton, async () =>
    expect(await standing()).toEqual({ orders: 2, revenue: 28, conversions: 1, converted: 1 }),
  );

  const id = await sendIdOf(ANA, 'news');
  const { decision } = await baton.graphql(`{ decision(id: "${id}") { revenue convertedAt } }`);
  const convertedAt = new Date(baton.clock.now() - 20 * DAY).toISOString();
  expect(decision).toEqual({ revenue: 28, convertedAt });
});

test('imports, merges, splits and erasures move revenue as a rebuild does', async () => {
  const { baton, send, wait, revenues, startImport } = await open([ANA, BEN]);
  const expectForGood = (revenue: number) =>
    forGood(baton, async () => expect(await revenues('news')).toEqual([revenue]));
  await send('news');
  const timestamp = baton.clock.now() + DAY;
  await wait(200 * DAY);

  const file = await startImport();
  await file.rows(
    order(ANA, { orderId: '1', total: 1 }, { timestamp }),
    order(ANA, { total: 2 }, { timestamp }),
    order(ANA, { total: 500 }),
  );
  await file.finish();
  await baton.track(order(BEN, { total: 4 }, { timestamp }));
  await baton.track({ event: 'purchase', userId: 'u', transaction: { total: 8 }, timestamp });
  await expectForGood(7);

  await baton.track({ event: 'identify', userId: 'u', email: BEN });
  await expectForGood(15);
  await split(baton, 'u');
  await expectForGood(7);
  await undo(baton, file.id);
  await expectForGood(4);
  await erase(baton, BEN);
  await expectForGood(0);
});

test('a campaign counts an order once, whatever it converts', async () => {
  const { baton, publish, figures, wait, revenues } = await open([ANA, BEN]);
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  const experiences = [mail('letter'), web('banner')];
  const stages = [{ name: 'Stage', slug: 'stage', conversionAudience: 'buyers', experiences }];
  await baton.createCampaign({ name: 'Sale', slug: 'sale', audience: 'gold', stages });
  await publish('letter');
  await baton.runJobs();
  await publish('banner');
  await wait(HOUR);
  for (const email of [ANA, BEN]) await baton.decide(email);
  await wait(HOUR);
  await baton.track(order(ANA, { total: 1 }, { timestamp: baton.clock.now() + MINUTE }));
  await wait(6 * DAY);
  await baton.track(order(BEN, { orderId: 'b', total: 2 }));
  await wait(HOUR);

  await forGood(baton, async () => {
    expect(await revenues('letter', 'banner')).toEqual([1, 2]);
    expect(await figures('conversions', 'banner')).toEqual({ conversions: 2 });
    const whole = { conversions: 2, orders: 2, revenue: 3 };
    expect(await figures('conversions orders revenue', 'stage', 'stage')).toEqual(whole);
    expect(await figures('conversions orders revenue', 'sale', 'campaign')).toEqual(whole);
  });
});

test("an order that converts two stages of a campaign is the later one's", async () => {
  const { baton, figures, wait, revenues } = await open();
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  await baton.createAudience('spenders', 'FILTER totalSpent > 0');
  await launch(
    baton,
    'sale',
    [
      { conversionAudience: 'buyers', experiences: [web('one')] },
      { conversionAudience: 'spenders', experiences: [web('two')] },
    ],
    { progression: 'FUNNEL' },
  );
  await outcome(baton, (await decisions(baton, ANA))[0].id, 'CONVERT');
  await wait(HOUR);
  await baton.decide(ANA);
  await baton.track(order(ANA, { total: 5 }));
  await wait(HOUR);

  expect(await revenues('one', 'two')).toEqual([0, 5]);
  const whole = await figures('conversions orders revenue', 'sale', 'campaign');
  expect(whole).toEqual({ conversions: 2, orders: 1, revenue: 5 });
});

test('a broadcast converts by its order, which a later receipt does not take', async () => {
  const { baton, figures, wait, subjectsTo } = await open();
  await baton.graphql(
    `mutation ($news: VehicleInput!, $receipt: VehicleInput!) {
      createBroadcast(input: { name: "weekly", audience: "gold", variants: [$news] }) { id }
      createTransactional(input: { name: "receipt", vehicle: $receipt }) { id }
      startBroadcast(id: "weekly") { id }
    }`,
    { news: mail('news').vehicle, receipt: mail('receipt').vehicle },
  );
  await baton.runJobs();
  await wait(HOUR);
  const call = `{ message: "receipt", identity: { key: "email", value: "${ANA}" } }`;
  await baton.graphql(`mutation { sendTransactional(input: ${call}) { id } }`);
  await baton.runJobs();
  await baton.track(order(ANA, { total: 5 }));

  expect(subjectsTo(ANA)).toEqual(['news', 'receipt']);
  await forGood(baton, async () => {
    const fields = 'delivered conversions revenue';
    expect(await figures(fields, 'receipt')).toEqual({ delivered: 1, conversions: 0, revenue: 0 });
    expect(await figures(fields, 'weekly', 'broadcast')).toEqual({
      delivered: 1,
      conversions: 1,
      revenue: 5,
    });
  });
});

test('a stated value counts for a mail until it earns an order', async () => {
  const { baton, send, sendIdOf, figures } = await open();
  await send('news');
  await outcome(baton, await sendIdOf(ANA, 'news'), 'CONVERT', 30);
  expect(await figures('revenue conversions', 'news')).toEqual({ revenue: 30, conversions: 1 });
  await baton.track(order(ANA, { total: 25 }));
  expect(await figures('revenue conversions', 'news')).toEqual({ revenue: 25, conversions: 1 });
});

test('several experiences are counted as one, and each delivery tells what came of it', async () => {
  const { baton, send, report, sendIdOf } = await open([ANA]);
  await send('first');
  await baton.track(plan(BEN, 'gold'));
  await send('second');
  await report(ANA, 'first', 'click');
  await report(ANA, 'second', 'open');
  await baton.track(order(ANA, { total: 3 }));

  const { app } = baton;
  const set = { experienceIds: [...app.catalog.experiences.keys()], createdAt: baton.clock.now() };
  const expected = { delivered: 4, reached: 2, opens: 1, clicks: 1, conversions: 1, revenue: 3 };
  expect(await resultsOf(app, ADMIN, set, {})).toMatchObject(expected);
  expect(await seriesOf(app, ADMIN, set, { interval: 'DAY' })).toMatchObject([expected]);

  const ids = [await sendIdOf(ANA, 'first'), await sendIdOf(ANA, 'second'), 'unknown'];
  expect(ids.map((id) => responseTo(app, id))).toEqual([
    { opened: false, clicked: true, converted: true },
    { opened: true, clicked: false, converted: false },
    { opened: false, clicked: false, converted: false },
  ]);
});
