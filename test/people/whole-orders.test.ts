import { expect, test } from 'vitest';
import { ANA } from '../sends/shop.ts';
import { browserOf } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';

const TENT = { sku: 'tent', name: 'Tent', value: 70 };
const PEG = { sku: 'peg', value: 0.5, quantity: 8 };

const purchase = (transaction: object, more: object = {}) => ({
  event: 'purchase',
  email: ANA,
  transaction,
  ...more,
});

async function timelineOf(baton, wholeOrders = true) {
  const { profile } = await baton.graphql(`{
    profile(identity: { key: "email", value: "${ANA}" }) {
      timeline(wholeOrders: ${wholeOrders}) {
        nodes { type order { id total currency cancelled lines { sku quantity price } } }
      }
    }
  }`);
  return profile.timeline.nodes.reverse();
}

const LINES = [
  { sku: 'tent', quantity: 1, price: 70 },
  { sku: 'peg', quantity: 8, price: 0.5 },
];

test('an order that came a line at a time is one entry, and a refund is its own', async () => {
  const baton = await startBaton();
  await baton.track(
    purchase({ orderId: 'A1', currency: 'EUR' }, { item: TENT }),
    purchase({ total: 3 }),
    purchase({ orderId: 'A1', currency: 'EUR' }, { item: PEG }),
    purchase({ total: 4 }),
    purchase({ orderId: 'A1', total: -4 }),
  );

  expect(await timelineOf(baton)).toMatchObject([
    { order: { id: 'A1', total: 74, currency: 'EUR', cancelled: false, lines: LINES } },
    { order: { id: null, total: 3 } },
    { order: { id: null, total: 4 } },
    { type: 'refund', order: null },
  ]);
  expect(await timelineOf(baton, false)).toHaveLength(5);
});

test('an order shows as it stands, without what a browser said of it', async () => {
  const baton = await startBaton();
  await baton.track(
    purchase({ orderId: 'A1', total: 70 }, { items: [TENT] }),
    purchase({ orderId: 'A1', total: 74 }, { items: [TENT, PEG] }),
  );
  await browserOf(baton).send(purchase({ orderId: 'A1', total: 1 }, { items: [PEG] }));
  await baton.track(purchase({ orderId: 'A1', cancelled: true }));

  expect(await timelineOf(baton)).toMatchObject([
    { order: { total: 74, cancelled: true, lines: LINES } },
  ]);
});
