import { expect, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { collect } from '../../src/app/collection/collect.ts';
import { ANA, DAY, HOUR, MINUTE } from '../sends/shop.ts';
import { browserOf } from '../strangers/support.ts';
import { journeyShop, on, order, owed, send, wait, waitFor } from './support.ts';

const byOrder = { trigger: on('purchase'), key: 'transaction.orderId' };
const known = { event: 'identify', email: ANA };
const register = { event: 'register', email: ANA };

test("a stranger's orders do not use up the limit of open runs", async () => {
  const shop = await journeyShop({ env: { BATON_LIMIT_OPEN_RUNS: '2' } });
  await shop.happen(known);
  await shop.journey({ ...byOrder, steps: [owed('paid'), wait('w', 7 * DAY), send('review')] });
  await browserOf(shop.baton, 'b').send(
    ...Array.from({ length: 3 }, (_, n) => order(ANA, `x${n}`)),
  );
  await shop.pass(MINUTE);
  await shop.happen(order(ANA, 'real'));
  expect([shop.subjectsTo(ANA), await shop.declinesOf(ANA)]).toEqual([['paid'], []]);
});

test("a stranger's earlier word on an order id does not keep the real order's run out", async () => {
  const shop = await journeyShop();
  await shop.happen(known);
  const subject = 'Review {{ event.item.name }}';
  await shop.journey({ ...byOrder, steps: [wait('w', HOUR), send('m', subject)] });
  await browserOf(shop.baton, 'b').send(order(ANA, '1001'));
  await shop.pass(HOUR);
  await shop.pass(4 * DAY);
  await shop.happen(order(ANA, '1001', { item: { name: 'Tent' } }));
  await shop.pass(HOUR);
  expect(shop.subjectsTo(ANA)).toContain('Review Tent');
});

test('a stranger sets and clears no trait through an update step', async () => {
  const shop = await journeyShop();
  await shop.happen({ ...known, profile: { fit: 'M', budget: 50 } });
  const update = { fit: '{{ event.fit }}', budget: '{{ event.budget }}' };
  await shop.journey({ trigger: on('quiz'), steps: [{ id: 'u', update }] });
  await browserOf(shop.baton, 'b').send({
    event: 'custom',
    name: 'quiz',
    email: ANA,
    fit: 'XL',
    budget: 5550199,
  });
  await shop.pass(MINUTE);
  const { fit, budget } = (await shop.baton.profile(ANA)).fields;
  expect({ fit, budget }).toEqual({ fit: 'M', budget: 50 });
});

test("a describer's text does not outrank the trusted source through an update step", async () => {
  const shop = await journeyShop();
  const update = { firstName: '{{ event.profile.firstName }}' };
  await shop.journey({
    steps: [wait('w', HOUR), { id: 'u', update }, send('m', 'Hi {{ firstName }}')],
  });
  await browserOf(shop.baton, 'b').send({ ...register, profile: { firstName: 'Call 555' } });
  await shop.pass(MINUTE);
  await shop.happen({ ...known, profile: { firstName: 'Ana' } });
  await shop.pass(HOUR);
  expect(shop.subjectsTo(ANA)).toEqual(['Hi Ana']);
});

test('a run that takes over repeats no update', async () => {
  const shop = await journeyShop();
  await shop.happen(known);
  const points = { id: 'u', update: { points: '{{ points | plus: 10 }}' } };
  await shop.journey({ ...byOrder, steps: [owed('m'), points] });
  await browserOf(shop.baton, 'b').send(order(ANA, 'A'));
  await shop.pass(MINUTE);
  await shop.happen(order(ANA, 'A'));
  expect(String((await shop.baton.profile(ANA)).fields.points)).toBe('10');
});

test.each([false, true])(
  'a run sees the open of its message (taken over: %s)',
  async (isTakenOver) => {
    const shop = await journeyShop();
    await shop.happen(known);
    const detail = { subject: 'tips', html: '<p>Hello</p>', from: 'shop@example.com' };
    const tips = { id: 'tips', send: { vehicle: { provider: 'sendgrid', detail } } };
    const opened = waitFor(
      'o',
      { event: 'open', step: 'tips' },
      DAY,
      [send('opened')],
      [send('unopened')],
    );
    await shop.journey({ ...byOrder, steps: [owed('paid'), tips, opened] });
    if (isTakenOver) await browserOf(shop.baton, 'b').send(order(ANA, 'A'));
    await shop.pass(MINUTE);
    await shop.happen(order(ANA, 'A'));
    await shop.pass(HOUR);
    const sent = (await shop.sendsOf(ANA)).find(
      (each) => each.subject === 'tips' && each.status === 'SENT',
    );
    await collect(shop.baton.app, SYSTEM, [{ event: 'open', email: ANA }], {
      source: 'mail',
      sendIdAt: () => sent.id,
    });
    await shop.pass(DAY);
    expect(shop.subjectsTo(ANA).at(-1)).toBe('opened');
  },
);
