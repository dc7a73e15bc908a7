import { expect, test } from 'vitest';
import { importFile } from '../import/support.ts';
import { fieldsOf, identify } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';

const ANA = 'ana@example.com';

test.for(['\n', '\r\n', '\r'])(
  'a byte-order mark, a quoted comma and a zip, with %j',
  async (end) => {
    const baton = await startBaton();
    await importFile(baton, `\ufeffemail,name,zip${end}${ANA},"Lee, Ana",01234${end}`);

    expect(await baton.size('all')).toBe(1);
    expect(await fieldsOf(baton, ANA)).toMatchObject({ name: 'Lee, Ana', postalCode: '01234' });
  },
);

test("a shop's line items are one order, also when imported again with another status", async () => {
  const baton = await startBaton();
  for (const status of ['authorized', 'paid']) {
    await importFile(
      baton,
      `Name,Email,Financial Status,Total,Created at,Lineitem quantity,Lineitem price,Lineitem sku
#1001,${ANA},${status},35.50,2026-03-25 10:00:00 -0500,1,10.00,MUG
#1001,${ANA},,,2026-03-25 10:00:00 -0500,2,5.00,CAP
#1001,,,,,1,10.00,PEN
`,
    );
  }

  const fields = await fieldsOf(baton, ANA);
  expect(fields).toMatchObject({
    purchaseCount: 1,
    totalSpent: 35.5,
    purchasedSkus: ['CAP', 'MUG', 'PEN'],
  });
  expect(fields).not.toHaveProperty('name');
  expect(await baton.size('all')).toBe(1);
});

test("an order's refunded amount is a running total, in whatever order it is learnt", async () => {
  const baton = await startBaton();
  const transaction = { orderId: '#1001', total: 10 };
  await baton.track({ event: 'refund', email: ANA, transaction });

  const totals = [];
  for (const refunded of [10, 25, 15]) {
    await importFile(
      baton,
      `Name,Email,Total,Created at,Lineitem sku,Refunded Amount
#1001,${ANA},30.00,2026-03-25 10:00:00 -0500,MUG,${refunded}.00
`,
    );
    totals.push((await fieldsOf(baton, ANA)).totalRefunded);
  }
  expect(totals).toEqual([10, 25, 25]);
});

test('a file updates the city of someone who opted out, who stays opted out', async () => {
  const baton = await startBaton();
  const profile = { city: 'Bergen', plan: 'gold', consent: { email: false } };
  await baton.track(identify({ email: ANA }, profile));
  await importFile(baton, `email,city,plan\n${ANA},Oslo,\n`);

  expect(await fieldsOf(baton, ANA)).toMatchObject({
    city: 'Oslo',
    plan: 'gold',
    'consent.email': false,
  });
});
