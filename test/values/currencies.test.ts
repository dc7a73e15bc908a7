import { expect, test } from 'vitest';
import { erase, forGood, fromBrowser } from '../profiles/support.ts';
import { openShop } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import {
  ana,
  configure,
  define,
  importCsv,
  leftOut,
  purchase,
  refund,
  rendered,
  SETTINGS,
} from './support.ts';

const DOLLARS = purchase({ orderId: '1', total: 100, currency: 'usd' });
const YEN = purchase({ orderId: '2', total: 10_000, currency: 'JPY' });
const YEN_RATE = { exchangeRates: [{ currency: 'jpy', rate: 0.0067 }] };

const currencyOf = async (baton) =>
  (await baton.graphql('{ settings { currency } }')).settings.currency;

test('another currency is left out and reported, until it has a rate', async () => {
  const baton = await startBaton();
  await define(baton, {
    sum: { aggregate: 'SUM', value: 'transaction.total', filter: 'FILTER event = "purchase"' },
    largest: { aggregate: 'MAX', value: 'transaction.total' },
  });
  await baton.createAudience('big', 'FILTER AND (netSpent > 150, sum > 150)');
  await baton.track(
    DOLLARS,
    YEN,
    purchase({ total: 5 }),
    purchase({ total: 1_000, currency: 'JPY' }),
    refund({ orderId: '2', total: 2_000 }),
  );

  await forGood(baton, async () => {
    expect(await currencyOf(baton)).toBe('USD');
    expect(await ana(baton)).toMatchObject({
      purchaseCount: 4,
      totalSpent: 105,
      netSpent: 105,
      averageOrder: 52.5,
      spentLeftOut: { JPY: 9_000 },
      sum: 105,
      largest: 100,
    });
    expect(await leftOut(baton)).toEqual([{ currency: 'JPY', people: 1, amount: 9_000 }]);
    expect(await baton.size('big')).toBe(0);
  });

  await configure(baton, YEN_RATE);
  await forGood(baton, async () => {
    expect(await ana(baton)).toMatchObject({
      totalSpent: 178.7,
      totalRefunded: 13.4,
      netSpent: 165.3,
      sum: 178.7,
      largest: 100,
    });
    expect([await leftOut(baton), await baton.size('big')]).toEqual([[], 1]);
  });

  expect(await configure(baton, { currency: 'JPY' })).toEqual({
    currency: 'JPY',
    exchangeRates: [],
  });
  expect(await leftOut(baton)).toEqual([{ currency: 'USD', people: 1, amount: 100 }]);
  await erase(baton, 'ana');
  expect(await leftOut(baton)).toEqual([]);
});

test('a browser gives the account no currency, and unlike ones are never added', async () => {
  const baton = await startBaton();
  await fromBrowser(baton, { ...YEN, _uid: 'c' });
  expect([await currencyOf(baton), (await ana(baton)).totalSpent]).toEqual([null, 10_000]);

  await baton.track(purchase({ total: 100 }));
  expect(await ana(baton)).toMatchObject({ totalSpent: 100, spentLeftOut: { JPY: 10_000 } });
});

test('a start gives an account without a currency the first that its log names', async () => {
  const baton = await startBaton();
  await baton.track(DOLLARS, YEN);
  await configure(baton, { currency: null });
  await baton.rebuild();
  expect([await currencyOf(baton), (await ana(baton)).totalSpent]).toEqual(['USD', 100]);
});

test("Segment's orders and carts name their currency", async () => {
  const baton = await startBaton();
  const call = (event, properties) => ({ type: 'track', userId: 'ana', event, properties });
  const batch = [
    call('Order Completed', { order_id: '1', total: 100, currency: 'USD' }),
    call('Order Completed', { order_id: '2', total: 10_000, currency: 'JPY' }),
    call('Product Added', { sku: 'tea', price: 3_000, currency: 'JPY' }),
  ];
  await baton.fetch('/v1/batch', { method: 'POST', body: JSON.stringify({ batch }) });
  expect((await ana(baton)).totalSpent).toBe(100);
  expect(await ana(baton)).not.toHaveProperty('cartValue');

  await configure(baton, YEN_RATE);
  const text =
    '{{ cartValue | money }}{% for i in cart.items %} {{ i.value | money: i.currency }}{% endfor %}';
  expect(await rendered(baton, 'ana', text)).toBe('$20.10 ¥3,000');
});

test('a file in two currencies', async () => {
  const baton = await startBaton();
  await importCsv(
    baton,
    'Order ID,Customer ID,Order Date,Total,Currency',
    '1,ana,2025-03-24,50.00,EUR',
    '2,ana,2025-03-25,8000,JPY',
  );
  expect((await ana(baton)).netSpent).toBe(50);
  expect(await leftOut(baton)).toEqual([{ currency: 'JPY', people: 1, amount: 8_000 }]);
});

test('bad currencies and rates are refused by field', async () => {
  const baton = await startBaton();
  const rates = (...pairs) => ({
    currency: 'EUR',
    exchangeRates: pairs.map(([currency, rate]) => ({ currency, rate })),
  });

  for (const [input, field] of [
    [{ currency: 'EUX' }, 'currency'],
    [YEN_RATE, 'currency'],
    [rates(['yen!', 1]), 'exchangeRates.0.currency'],
    [rates(['EUR', 2]), 'exchangeRates.0.currency'],
    [rates(['USD', 1], ['usd', 2]), 'exchangeRates.1.currency'],
    [rates(['USD', 0]), 'exchangeRates.0.rate'],
  ]) {
    expect(await baton.refusal(SETTINGS, { input })).toMatchObject({ field });
  }
  const { rejected } = await baton.track(purchase({ total: 1, currency: 'dollars' }));
  expect(rejected[0].reason).toContain('ISO 4217');
});

test('the money filter', async () => {
  const baton = await startBaton();
  await baton.track(purchase({ total: 1234.5 }));
  const text =
    '{{ netSpent | money }}|{{ "8000" | money: "JPY" }}|{{ 5 | money: "EUR", "de" }}|{{ none | money }}';
  expect(await rendered(baton, 'ana', text)).toBe('1,234.50|¥8,000|5,00\u00a0€|');

  await configure(baton, { currency: 'GBP' });
  expect(await rendered(baton, 'ana', '{{ averageOrder | money }}')).toBe('£1,234.50');
});

test("a campaign's revenue is converted, and net of refunds and cancellations", async () => {
  const baton = await startBaton();
  const people = ['ana', 'ben', 'cy'];
  await baton.track(...people.map((userId) => ({ event: 'view', userId })));
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  const experiences = [{ name: 'Offer', vehicle: { provider: 'web' } }];
  await baton.createAudience('visitors', 'FILTER pageviewCount > 0');
  await baton.createCampaign({
    name: 'Sale',
    audience: 'visitors',
    stages: [{ name: 'One', conversionAudience: 'buyers', experiences }],
  });
  await baton.publish('offer');
  for (const who of people) await baton.decide(who);
  await baton.clock.advance(1_000);
  await baton.track(
    DOLLARS,
    { ...YEN, userId: 'ben' },
    purchase({ orderId: '3', total: 7 }, { userId: 'cy' }),
  );
  await baton.clock.advance(1_000);

  const revenues = async () => {
    const { campaign, attribution } = await baton.graphql(
      '{ campaign(id: "sale") { results { revenue } } attribution { revenue } }',
    );
    return [campaign.results.revenue, attribution[0].revenue];
  };
  expect(await revenues()).toEqual([107, 107]);

  await baton.track(
    refund({ orderId: '1', total: 30 }),
    purchase({ orderId: '3', cancelled: true }, { userId: 'cy' }),
  );
  await configure(baton, YEN_RATE);
  await forGood(baton, async () => expect(await revenues()).toEqual([137, 137]));
});

test('a rate that could set off many sends needs confirming', async () => {
  const { baton, launch, recipients } = await openShop({
    env: { BATON_LIMIT_UNCONFIRMED_SENDS: '1' },
  });
  await configure(baton, { currency: 'USD' });
  await baton.track(
    ...['a', 'b'].map((name) => ({ ...YEN, userId: name, email: `${name}@example.com` })),
  );
  await baton.createAudience('big', 'FILTER netSpent > 50');
  await launch('thanks', { audience: 'big' });
  await baton.runJobs();

  expect(await baton.refusal(SETTINGS, { input: YEN_RATE })).toMatchObject({
    field: 'confirm',
    count: 2,
  });
  expect(recipients()).toEqual([]);
  await baton.graphql(SETTINGS, { input: YEN_RATE, confirm: true });
  await baton.runJobs();
  expect(recipients()).toEqual(['a@example.com', 'b@example.com']);
});
