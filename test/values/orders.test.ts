import { describe, expect, test } from 'vitest';
import { forGood, fromBrowser } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { ana, DEFINE, define, importCsv, purchase, refund } from './support.ts';

const PURCHASE = 'FILTER event = "purchase"';
const ORDERS = { filter: PURCHASE, oncePer: 'transaction.orderId' };
const TOTAL = { value: 'transaction.total' };
const on = (timestamp: string, more = {}) => ({ timestamp, ...more });

test('net figures, and the pace of orders in a rule', async () => {
  const baton = await startBaton();
  await baton.createAudience('overdue', 'FILTER nextOrderDue < "now+0s"');
  await baton.track(purchase({ orderId: '1', total: 40 }, on('2027-01-01')));
  expect(await ana(baton)).not.toHaveProperty('daysBetweenOrders');

  await baton.track(
    purchase({ total: 50 }, on('2027-01-11')),
    purchase({ total: 30 }, on('2027-02-20')),
    purchase({ orderId: '4', total: 999, cancelled: true }, on('2027-02-27')),
    refund({ orderId: '1', total: 15 }),
  );
  expect(await ana(baton)).toMatchObject({
    totalSpent: 120,
    netSpent: 105,
    averageOrder: 35,
    daysBetweenOrders: 25,
    nextOrderDue: '2027-03-17T00:00:00.000Z',
  });
  expect(await baton.size('overdue')).toBe(0);
  await baton.clock.moveTo('2027-03-17T00:00:01Z');
  expect(await baton.size('overdue')).toBe(1);
});

test('a negative total or quantity is a refund, and a negative price a discount', async () => {
  const baton = await startBaton();
  await define(baton, { orders: { aggregate: 'COUNT', ...ORDERS } });
  const line = (value, quantity) => on('2027-02-01', { item: { value, quantity } });
  await baton.track(
    purchase({ orderId: '1' }, line(11, 10)),
    purchase({ orderId: '1' }, line(-10, 1)),
    purchase({ total: -1 }),
    purchase({ orderId: 'C2' }, line(4, -4)),
    purchase({ orderId: 'C3', total: -20 }, line(5, -1)),
    purchase({ orderId: 'C3', total: -20 }, line(15, -1)),
    purchase({ orderId: '1' }, line(undefined, -1)),
  );
  await fromBrowser(baton, purchase({ total: -50 }, { _uid: 'stranger' }));

  expect(await ana(baton)).toMatchObject({
    purchaseCount: 1,
    orders: 1,
    totalSpent: 100,
    totalRefunded: 37,
    netSpent: 63,
  });
});

test('of two statements with one time, the later logged wins', async () => {
  const baton = await startBaton();
  await define(baton, {
    spent: { aggregate: 'SUM', ...ORDERS, ...TOTAL, windowDays: 90 },
    largest: { aggregate: 'MAX', ...TOTAL },
  });
  const state = (transaction) =>
    baton.track(purchase({ orderId: '1', ...transaction }, on('2027-02-01')));

  for (const total of [100, 60, 150, 100]) {
    await state({ total });
    expect(await ana(baton)).toMatchObject({
      totalSpent: total,
      'transaction.total': total,
      spent: total,
      largest: total,
    });
  }
  await state({ cancelled: true });
  await state({ total: 70 });
  expect(await ana(baton)).not.toHaveProperty('totalSpent');
  await state({ cancelled: false });
  await forGood(baton, async () =>
    expect(await ana(baton)).toMatchObject({ totalSpent: 70, spent: 70 }),
  );
});

test.for(['before', 'after'])('a cancelled order is in no formula defined %s it', async (when) => {
  const baton = await startBaton();
  const formulas = {
    plain: { aggregate: 'COUNT', filter: PURCHASE },
    filtered: {
      aggregate: 'COUNT',
      ...ORDERS,
      filter: 'FILTER AND (event = "purchase", NOT transaction.cancelled)',
    },
    skus: { aggregate: 'SET', value: 'item.sku' },
    cancellations: { aggregate: 'COUNT', filter: 'FILTER transaction.cancelled = true' },
  };
  if (when === 'before') await define(baton, formulas);
  await baton.track(purchase({ orderId: '1', total: 9 }, { item: { sku: 'tea' } }));
  if (when === 'after') await define(baton, formulas);
  await baton.createAudience('any', 'FILTER OR (plain > 0, filtered > 0, EXISTS skus)');
  expect(await baton.size('any')).toBe(1);

  await baton.track(purchase({ orderId: '1', cancelled: true }));
  await forGood(baton, async () =>
    expect([await baton.size('any'), (await ana(baton)).cancellations]).toEqual([0, 1]),
  );
});

test("the transaction's fields are those of one order", async () => {
  const baton = await startBaton();
  await baton.createAudience('cancelled', 'FILTER transaction.cancelled = true');
  await baton.track(
    purchase({ orderId: '1', total: 9, totalTax: 1, cancelled: true }, on('2027-01-01')),
  );
  expect(await baton.size('cancelled')).toBe(1);

  await baton.track(
    purchase({ orderId: '2', total: 20 }, on('2027-02-01')),
    purchase({ orderId: '2', itemCount: 2 }, on('2027-02-01')),
  );
  const shown = Object.entries(await ana(baton)).filter(([name]) =>
    name.startsWith('transaction.'),
  );
  expect(Object.fromEntries(shown)).toEqual({
    'transaction.orderId': '2',
    'transaction.total': 20,
    'transaction.itemCount': 2,
  });
  expect(await baton.size('cancelled')).toBe(0);
});

const ITEMS = [
  { category: 'Tents', value: 20, quantity: 2 },
  { category: 'Tents', value: 20 },
  { category: 'Shoes', value: 30, quantity: 1 },
];

test.for([
  ['one event', [purchase({ orderId: '1', total: 90 }, { items: ITEMS })]],
  ['one event with no id', [purchase({ total: 90 }, { items: ITEMS })]],
  ['an event a line', ITEMS.map((item) => purchase({ orderId: '1', total: 90 }, { item }))],
] as const)('maps by category of an order in %s', async ([form, events]) => {
  const baton = await startBaton();
  const map = { aggregate: 'MAP', key: 'item.category' };
  await define(baton, {
    orders: { ...map, ...ORDERS },
    totals: { ...map, ...TOTAL },
    once: { ...map, ...TOTAL, ...ORDERS },
    lines: { ...map, value: 'item.value * item.quantity' },
  });
  await baton.track(...events);

  expect(await ana(baton)).toMatchObject({
    orders: { Tents: form.includes('no id') ? 2 : 1, Shoes: 1 },
    totals: { Tents: 90, Shoes: 90 },
    once: { Tents: 90, Shoes: 90 },
    lines: { Tents: 60, Shoes: 30 },
  });
});

test('other arithmetic is refused, and odd keys are not', async () => {
  const baton = await startBaton();
  const refused = [
    'item.value + item.tax',
    'item.value/100',
    'transaction.total-transaction.totalTax',
    'a - b',
    'sum(a)',
    'item.value *',
    'item.sku * 2',
  ];
  for (const value of refused) {
    const input = { name: 'a', formula: { aggregate: 'SUM', value } };
    expect(await baton.refusal(DEFINE, { input }), value).toMatchObject({ field: 'formula.value' });
  }

  await define(baton, { odd: { aggregate: 'SUM', value: 'properties.Top speed (km/h)' } });
  await baton.track({ event: 'custom', userId: 'ana', properties: { 'Top speed (km/h)': 7 } });
  expect((await ana(baton)).odd).toBe(7);
});

test("a shop's exports of one order, with its total edited and then a refund", async () => {
  const baton = await startBaton();
  const header =
    'Name,Email,Financial Status,Currency,Total,Refunded Amount,Created at,Lineitem quantity,Lineitem name,Lineitem price';

  for (const [total, refunded] of [
    [100, 0],
    [60, 0],
    [150, 0],
    [150, 20],
  ]) {
    await importCsv(
      baton,
      header,
      `#1,ana@example.com,paid,USD,${total},${refunded},2025-03-01 10:00:00 +0000,1,Mug,10`,
    );
    const { fields } = await baton.profile('ana@example.com');
    expect(fields).toMatchObject({
      purchaseCount: 1,
      netSpent: total - refunded,
      'transaction.total': total,
    });
  }
});

test('payments with a refund column, and credit notes', async () => {
  const baton = await startBaton();
  await importCsv(
    baton,
    'id,Created date (UTC),Amount,Amount Refunded,Currency,Status,Customer Email',
    'ch_1,2025-03-01 10:00:00,40.00,0.00,usd,Paid,pia@example.com',
    'ch_2,2025-04-02 10:00:00,60.00,60.00,usd,Refunded,pia@example.com',
  );
  await importCsv(
    baton,
    'InvoiceNo,StockCode,Quantity,InvoiceDate,UnitPrice,CustomerID',
    '7001,MUG,10,2025-03-01 09:00,4.00,ana',
    'C7002,MUG,-4,2025-03-03 11:30,4.00,ana',
  );

  expect((await baton.profile('pia@example.com')).fields.netSpent).toBe(40);
  expect(await ana(baton)).toMatchObject({ purchaseCount: 1, totalSpent: 40, netSpent: 24 });
});

describe('the net of an order of 100', () => {
  const order = { orderId: '1' };
  const items = [{ sku: 'tent' }, { sku: 'mug' }];

  test.each([
    [
      'a refund, and a running total that alone names the currency',
      [
        refund({ ...order, total: 30 }),
        refund({ ...order, total: 30, currency: 'USD', cumulative: true }),
      ],
      70,
    ],
    [
      'two credit notes of one day',
      [-20, -30].map((total) => purchase({ ...order, total }, on('2027-02-02'))),
      50,
    ],
    ['the return of one product, with no amount', [{ ...refund(order), item: items[1] }], 100],
    ['the return of each product', items.map((item) => ({ ...refund(order), item })), 0],
  ])('after %s', async (_, events, netSpent) => {
    const baton = await startBaton();
    await baton.track(purchase({ ...order, total: 100 }, on('2027-02-01', { items })), ...events);
    expect(await ana(baton)).toMatchObject({ totalSpent: 100, netSpent });
  });
});
