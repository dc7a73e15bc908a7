import { describe, expect, test } from 'vitest';
import { undo } from '../import/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, plan } from '../sends/shop.ts';
import { addToCart, journeyShop, on, order, send, wait } from './support.ts';

const ITEMS = '{{ event.items | map: "name" | join: "+" }}';
const did = (name: string, email = ANA, more: object = {}) => ({
  event: 'custom',
  name,
  email,
  ...more,
});

describe('an event', () => {
  test('starts a run if it matches, came after the publish, and is neither resent nor old', async () => {
    const shop = await journeyShop();
    await shop.happen(did('quiz', ANA, { score: 9 }));
    await shop.journey({
      trigger: on('quiz', 'score > 5'),
      reentry: 'AFTER_EXIT',
      steps: [send('m', '{{ event.score }}')],
    });

    await shop.happen(did('quiz', ANA, { score: 1 }), did('other', ANA, { score: 9 }));
    await shop.happen(did('quiz', ANA, { score: 6, timestamp: '2027-02-26T11:00:00Z' }));
    await shop.happen(did('quiz', ANA, { score: 7, messageId: 'once' }));
    await shop.happen(did('quiz', ANA, { score: 7, messageId: 'once' }));
    await shop.happen(did('quiz', ANA, { score: 8 }));
    expect(shop.subjectsTo(ANA)).toEqual(['7', '8']);
  });

  test('of an import starts one only with `trigger`, and an undo ends it', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [wait('w', HOUR), send('m')] });
    await shop.happen(plan(BEN, 'free'));
    const timestamp = '2027-03-01T10:00:00Z';
    const [quiet, loud] = [await shop.startImport(false), await shop.startImport(true)];
    await quiet.rows({ event: 'register', email: ANA, timestamp });
    await loud.rows({ event: 'register', email: BEN, timestamp });
    await shop.pass(0);
    expect((await shop.counts()).started).toBe(0);

    await quiet.finish();
    await loud.finish();
    await shop.pass(0);
    expect([await shop.endingsOf(ANA), await shop.endingsOf(BEN)]).toEqual([[], [null]]);

    await undo(shop.baton, loud.id);
    await shop.pass(HOUR);
    expect([await shop.endingsOf(BEN), shop.recipients()]).toEqual([['TRIGGER_GONE'], []]);
  });

  test('from someone outside the audience is declined for good', async () => {
    const shop = await journeyShop();
    await shop.journey({ audience: 'gold', steps: [send('m')] });
    await shop.happen({ event: 'register', email: ANA });
    await shop.happen(plan(ANA, 'gold'));
    await shop.baton.rebuild();
    await shop.pass(0);

    expect([shop.recipients(), await shop.declinesOf(ANA)]).toEqual([[], ['NOT_IN_AUDIENCE']]);
  });
});

describe('re-entry', () => {
  test('NEVER is one run for each key, ever', async () => {
    const shop = await journeyShop();
    await shop.journey({
      trigger: on('quiz'),
      key: 'topic',
      steps: [send('m', '{{ event.topic }}')],
    });
    for (const topic of ['maps', 'tents', 'maps']) await shop.happen(did('quiz', ANA, { topic }));
    expect(shop.subjectsTo(ANA)).toEqual(['maps', 'tents']);
  });

  test('AFTER_EXIT waits for the run to end, and for the gap', async () => {
    const shop = await journeyShop();
    const again = { reentry: 'AFTER_EXIT', reentryGapSeconds: 3_600 };
    await shop.journey({ trigger: on('quiz'), ...again, steps: [wait('w', HOUR), send('m')] });
    const declines = [];
    for (const ms of [0, 30 * MINUTE, 30 * MINUTE, 59 * MINUTE, MINUTE]) {
      await shop.pass(ms);
      await shop.happen(did('quiz'));
      declines.push(...(await shop.declinesOf(ANA)));
    }
    expect(declines).toEqual(['OPEN_RUN', 'TOO_SOON', 'TOO_SOON']);
    expect(await shop.endingsOf(ANA)).toEqual(['FINISHED', null]);
  });

  test('one event can end a run and start the next, and events of one request keep their order', async () => {
    const shop = await journeyShop();
    await shop.journey({
      trigger: on('purchase'),
      reentry: 'AFTER_EXIT',
      exitOn: [{ event: 'purchase' }],
      steps: [wait('w', DAY), send('m', '{{ event.transaction.orderId }}')],
    });
    await shop.happen(order(ANA, 'A'), order(ANA, 'A'), order(ANA, 'B'), order(ANA, 'B'));
    await shop.pass(DAY);

    expect(await shop.endingsOf(ANA)).toEqual(['EXIT_EVENT', 'FINISHED']);
    expect(shop.subjectsTo(ANA)).toEqual(['B']);
  });

  test('past the limit of open runs, a trigger is declined and says so', async () => {
    const shop = await journeyShop({ env: { BATON_LIMIT_OPEN_RUNS: '2' } });
    await shop.journey({
      trigger: on('purchase'),
      key: 'transaction.orderId',
      steps: [wait('w', DAY), send('m')],
    });
    await shop.happen(order(ANA, 'A'), order(ANA, 'B'), order(ANA, 'C'));
    expect([(await shop.counts()).open, await shop.declinesOf(ANA)]).toEqual([2, ['LIMIT']]);
  });
});

describe('an order', () => {
  const review = {
    trigger: on('purchase'),
    key: 'transaction.orderId',
    reentry: 'AFTER_EXIT',
    exitOn: [{ event: 'refund', sameKey: true }],
    steps: [
      wait('w', DAY),
      send('m', `{{ event.transaction.orderId }} ${ITEMS} {{ event.transaction.total }}`),
    ],
  };
  const line = (orderId: string, name: string) =>
    order(ANA, orderId, { item: { sku: name, name, value: 5 } });

  test('is one trigger with all its lines, and a refund ends only its own run', async () => {
    const shop = await journeyShop();
    await shop.happen(line('earlier', 'Map'));
    await shop.pass(MINUTE);
    await shop.journey(review);
    await shop.happen(line('A', 'Tent'), line('B', 'Bag'), line('earlier', 'Stove'));
    await shop.happen(
      line('A', 'Peg'),
      order(ANA, 'B', { transaction: { orderId: 'B', total: -5 } }),
    );
    await shop.pass(DAY);
    await shop.happen(line('A', 'Rope'));
    await shop.pass(DAY);

    expect(shop.subjectsTo(ANA)).toEqual(['A Tent+Peg 10']);
    expect(await shop.endingsOf(ANA)).toEqual(['FINISHED', 'EXIT_EVENT']);
  });

  test('with no id is an order of its own', async () => {
    const shop = await journeyShop();
    await shop.journey({ ...review, reentry: 'NEVER', steps: [send('m', ITEMS)] });
    await shop.happen(
      ...['Tent', 'Bag'].map((name) => ({ event: 'purchase', email: ANA, item: { name } })),
    );
    expect(shop.subjectsTo(ANA).sort()).toEqual(['Bag', 'Tent']);
  });
});

describe('a cart', () => {
  const reminder = {
    trigger: on('cart-add'),
    key: 'cart.cartId',
    exitOn: [{ event: 'purchase', sameKey: true }],
    steps: [
      wait('w', HOUR),
      send('m', '{{ cart.items | map: "name" | join: "+" }} {{ cartValue }}'),
    ],
  };

  test('has its own reminder with its own items, and buying one leaves the other', async () => {
    const shop = await journeyShop();
    await shop.journey(reminder);
    await shop.happen(
      addToCart(ANA, 'c1', 'Tent'),
      addToCart(ANA, 'c2', 'Bag'),
      addToCart(ANA, 'c3', 'Map'),
    );
    await shop.pass(MINUTE);
    await shop.happen(addToCart(ANA, 'c1', 'Peg'), order(ANA, 'A', { cart: { cartId: 'c2' } }));
    await shop.pass(HOUR);
    expect(shop.subjectsTo(ANA).sort()).toEqual(['Map 10', 'Tent+Peg 20']);
  });

  test('that is empty by then gets none', async () => {
    const shop = await journeyShop();
    await shop.journey(reminder);
    await shop.happen(addToCart(ANA, 'c1', 'Tent'), addToCart(BEN, 'c2', 'Bag'));
    await shop.pass(MINUTE);
    await shop.happen(
      { ...addToCart(ANA, 'c1', 'Tent'), event: 'cart-remove' },
      order(BEN, 'no cart id'),
    );
    await shop.pass(HOUR);

    expect(shop.recipients()).toEqual([]);
    expect((await shop.sendsOf(BEN))[0].code).toBe('EMPTY_CART');
  });
});

describe('an audience', () => {
  test('starts a run for those who enter later, and for no import', async () => {
    const shop = await journeyShop();
    await shop.happen(plan(ANA, 'gold'));
    await shop.pass(MINUTE);
    await shop.journey({
      trigger: { audience: 'gold' },
      reentry: 'AFTER_EXIT',
      steps: [send('m')],
    });
    const rows = await shop.startImport();
    await rows.rows(plan('cleo@example.com', 'gold'));
    await rows.finish();
    await shop.happen(plan(BEN, 'gold'));
    expect(shop.recipients()).toEqual([BEN]);

    await shop.pass(MINUTE);
    await shop.happen(
      plan(ANA, 'free'),
      plan(ANA, 'gold', { timestamp: shop.baton.clock.now() + 1 }),
    );
    await shop.baton.rebuild();
    await shop.pass(0);
    expect(shop.recipients()).toEqual([ANA, BEN]);
  });

  test('is entered by time too, and the event that enters it is no exit', async () => {
    const shop = await journeyShop();
    await shop.baton.createAudience('lapsed', 'FILTER lastPurchase < "now-30d"');
    await shop.baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
    const exitOn = [{ event: 'purchase' }];
    await shop.journey({ trigger: { audience: 'lapsed' }, exitOn, steps: [send('back')] });
    await shop.journey({
      name: 'New',
      trigger: { audience: 'buyers' },
      exitOn,
      steps: [wait('w', HOUR), send('new')],
    });
    await shop.happen(order(ANA, 'A'), order(BEN, 'B'), order(BEN, 'C'));
    await shop.pass(HOUR);
    await shop.pass(30 * DAY);
    expect([shop.subjectsTo(ANA), shop.subjectsTo(BEN)]).toEqual([['new', 'back'], ['back']]);
  });

  test('takes its current members only if asked, and many only if confirmed', async () => {
    const shop = await journeyShop({ env: { BATON_LIMIT_UNCONFIRMED_SENDS: '1' } });
    await shop.happen(plan(ANA, 'gold'), plan(BEN, 'gold'));
    await shop.draft({ trigger: { audience: 'gold', includeCurrent: true }, steps: [send('m')] });

    expect(
      await shop.baton.refusal('mutation { publishJourney(id: "trip") { id } }'),
    ).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      count: 2,
    });
    await shop.baton.graphql('mutation { publishJourney(id: "trip", confirm: true) { id } }');
    await shop.pass(0);
    await shop.republish({ steps: [send('m', 'again')] });
    expect(shop.recipients()).toEqual([ANA, BEN]);
  });
});

describe('a date', () => {
  const born = (email: string, birthDate: string, more: object = {}) => ({
    event: 'identify',
    email,
    profile: { birthDate },
    ...more,
  });
  const birthday = {
    trigger: { date: { field: 'birthDate', yearly: true } },
    steps: [send('m', '{{ event.date }}')],
  };

  test("comes each year in the person's morning, and 29 February on the 28th", async () => {
    const shop = await journeyShop();
    await shop.happen(born(ANA, '1992-02-29', { timezone: 'Asia/Tokyo' }));
    await shop.journey(birthday);
    await shop.happen(born(BEN, '--03-02'));

    await shop.passTo('2027-03-02T08:59:59Z');
    expect(shop.recipients()).toEqual([]);
    for (const time of ['2027-03-02T09', '2028-02-29T00', '2028-03-02T09', '2029-02-28T00']) {
      await shop.passTo(`${time}:00:00Z`);
    }
    expect(shop.subjectsTo(ANA)).toEqual(['2028-02-29', '2029-02-28']);
    expect(shop.subjectsTo(BEN)).toEqual(['2027-03-02', '2028-03-02']);
  });

  test('is made up for after an outage, but not if Baton learnt it late', async () => {
    const shop = await journeyShop();
    await shop.journey(birthday);
    await shop.happen(born(ANA, '1990-03-02'));
    await shop.baton.stop();
    shop.baton.clock.jump(2 * DAY);
    await shop.baton.start();
    await shop.happen(born(BEN, '1990-03-02'), born(ANA, '1990-03-02'));

    expect([shop.recipients(), await shop.declinesOf(BEN)]).toEqual([[ANA], ['DATE_CAME_LATE']]);
  });

  test('that changes ends the open run, and the new one is followed', async () => {
    const shop = await journeyShop();
    const ends = (endDate: string) => ({
      event: 'identify',
      email: ANA,
      subscription: { endDate },
    });
    await shop.journey({
      trigger: { date: { field: 'subscription.endDate', offsetDays: -7 } },
      steps: [send('week'), wait('w', 6 * DAY), send('day')],
    });
    await shop.happen(ends('2027-03-10'));
    await shop.passTo('2027-03-03T09:00:00Z');
    await shop.happen(ends('2027-04-10'));
    expect(await shop.endingsOf(ANA)).toEqual(['DATE_CHANGED']);

    await shop.passTo('2027-04-03T09:00:00Z');
    await shop.passTo('2027-04-09T09:00:00Z');
    expect(shop.subjectsTo(ANA)).toEqual(['week', 'week', 'day']);
  });
});
