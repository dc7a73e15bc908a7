import { describe, expect, test } from 'vitest';
import { ANA, BEN, DAY, HOUR, MINUTE, plan } from '../sends/shop.ts';
import { journeyShop, on, order, send, wait, waitFor } from './support.ts';

const register = (email: string, profile: object = {}) => ({ event: 'register', email, profile });

describe('a wait', () => {
  test('holds a run until its time, and the counts show where it is', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [send('one'), wait('day', DAY), send('two')] });
    await shop.happen(register(ANA));
    await shop.pass(DAY - 1);

    expect(shop.subjectsTo(ANA)).toEqual(['one']);
    expect(await shop.counts()).toMatchObject({
      started: 1,
      open: 1,
      steps: [
        { id: 'one', entered: 1, waiting: 0 },
        { id: 'day', entered: 1, waiting: 1 },
        { id: 'two', entered: 0, waiting: 0 },
      ],
    });
    expect(
      await shop.read('runs(step: "day") { totalCount nodes { profile { fields } } }'),
    ).toMatchObject({
      runs: { totalCount: 1, nodes: [{ profile: { fields: { email: ANA } } }] },
    });

    await shop.pass(1);
    expect(shop.subjectsTo(ANA)).toEqual(['one', 'two']);
    expect(await shop.counts()).toMatchObject({
      open: 0,
      endings: [{ code: 'FINISHED', count: 1 }],
    });
    expect(await shop.read('results { delivered }')).toEqual({ results: { delivered: 2 } });
  });

  test("ends at a time of day on a weekday, by the person's clock, across a change of the clocks", async () => {
    const shop = await journeyShop();
    await shop.journey({
      steps: [wait('w', 10 * DAY, { until: '09:00', weekdays: [1] }), send('m')],
    });
    await shop.happen({ ...register(ANA), timezone: 'America/New_York' }, register(BEN));

    expect((await shop.runsOf(ANA))[0].steps[0].until).toBe('2027-03-15T13:00:00.000Z');
    expect((await shop.runsOf(BEN))[0].steps[0].until).toBe('2027-03-15T09:00:00.000Z');
  });

  test('that ended during an outage shifts no later wait', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [wait('a', HOUR), wait('b', DAY), send('m')] });
    await shop.happen(register(ANA));
    await shop.pass(10 * HOUR);
    await shop.pass(15 * HOUR);
    expect(shop.subjectsTo(ANA)).toEqual(['m']);
  });
});

describe('a wait for an event', () => {
  const steps = [
    wait('first', HOUR),
    waitFor('bought', { event: 'purchase' }, DAY, [send('thanks')], [send('nudge')]),
    send('after'),
  ];

  test('takes one path or the other, and then what follows', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps });
    await shop.happen(register(ANA), register(BEN));
    await shop.pass(2 * HOUR);
    await shop.happen(order(ANA, 'A'));
    expect([shop.subjectsTo(ANA), shop.subjectsTo(BEN)]).toEqual([['thanks', 'after'], []]);

    await shop.pass(DAY);
    expect(shop.subjectsTo(BEN)).toEqual(['nudge', 'after']);
    expect((await shop.counts()).steps[1]).toEqual({
      id: 'bought',
      entered: 2,
      waiting: 0,
      paths: [1, 1],
    });
  });

  test('counts what came earlier in the run, and nothing from before it or dated before it', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps });
    await shop.happen(order(BEN, 'old'), register(ANA), register(BEN));
    await shop.pass(MINUTE);
    await shop.happen(
      order(ANA, 'A'),
      order(BEN, 'late', { timestamp: '2027-02-28T00:00:00Z' }),
      order(BEN, 'cancelled', { transaction: { orderId: 'x', cancelled: true } }),
    );
    await shop.pass(2 * DAY);
    expect([shop.subjectsTo(ANA)[0], shop.subjectsTo(BEN)[0]]).toEqual(['thanks', 'nudge']);
  });
});

describe('a branch', () => {
  test('takes the first case that holds on the person and the event, and says why', async () => {
    const shop = await journeyShop();
    const cases = [
      {
        person: { filter: 'FILTER INCLUDE gold' },
        event: 'FILTER transaction.total > 100',
        steps: [send('both')],
      },
      { event: 'FILTER item.sku = "TENT"', steps: [send('tent')] },
    ];
    await shop.journey({
      trigger: on('purchase'),
      steps: [wait('w', HOUR), { id: 'which', branch: { cases, otherwise: [send('other')] } }],
    });
    const big = { transaction: { orderId: 'A', total: 150 } };
    await shop.happen(
      order(ANA, 'A', big),
      order(BEN, 'B', { item: { sku: 'MAP' } }),
      order('cleo@example.com', 'C', big),
    );
    await shop.happen(plan(ANA, 'gold'), order(BEN, 'B', { item: { sku: 'TENT' } }));
    await shop.pass(HOUR);

    expect([ANA, BEN, 'cleo@example.com'].map(shop.subjectsTo)).toEqual([
      ['both'],
      ['tent'],
      ['other'],
    ]);
    const [{ steps }] = await shop.runsOf(ANA);
    expect(steps[1]).toMatchObject({
      path: 0,
      why: [expect.stringContaining('gold'), 'The trigger event matches transaction.total > 100.'],
    });
  });
});

test('a split deals runs out by its shares, and a rebuild changes none', async () => {
  const shop = await journeyShop();
  const split = [80, 20, 0].map((percent, n) => ({ percent, steps: [wait(`arm${n}`, DAY)] }));
  await shop.journey({ steps: [{ id: 'ab', split }] });
  await shop.happen(...Array.from({ length: 300 }, (_, n) => register(`p${n}@example.com`)));

  const counts = await shop.counts();
  const [most, some, none] = counts.steps[0].paths;
  expect([most + some, none]).toEqual([300, 0]);
  // Six standard deviations.
  expect(Math.abs(some - 60)).toBeLessThan(42);
  await shop.baton.rebuild();
  await shop.pass(0);
  expect(await shop.counts()).toEqual(counts);
});

describe('an update', () => {
  test('sets fields from Liquid once, and the next step sees them', async () => {
    const shop = await journeyShop();
    const cases = [
      {
        person: { filter: 'FILTER lastOrder = "A-1"' },
        steps: [send('m', '{{ lastOrder }} {{ vip }}')],
      },
    ];
    await shop.journey({
      trigger: on('purchase'),
      steps: [
        {
          id: 'set',
          update: { lastOrder: '{{ event.transaction.orderId }}', vip: true, plan: null },
        },
        { id: 'check', branch: { cases } },
      ],
    });
    await shop.happen(plan(ANA, 'gold'), order(ANA, 'A-1'));
    await shop.baton.rebuild();
    await shop.pass(0);

    expect(shop.subjectsTo(ANA)).toEqual(['A-1 true']);
    const { fields } = await shop.baton.profile(ANA);
    expect([fields.plan, fields.eventCount]).toEqual([undefined, 3]);
  });

  test('sets off no journey by itself, and two that feed each other come to rest', async () => {
    const shop = await journeyShop();
    await shop.baton.createAudience('silver', 'FILTER plan = "silver"');
    const again = { reentry: 'AFTER_EXIT' };
    const flip = (to) => [wait('w', 1_000), { id: 'set', update: { plan: to } }];
    await shop.journey({
      ...again,
      trigger: on('identify'),
      steps: [{ id: 'set', update: { seen: true } }],
    });
    await shop.journey({
      ...again,
      name: 'Down',
      trigger: { audience: 'gold' },
      steps: flip('silver'),
    });
    await shop.journey({
      ...again,
      name: 'Up',
      trigger: { audience: 'silver' },
      steps: flip('gold'),
    });
    await shop.happen(plan(ANA, 'gold'));
    for (let second = 0; second < 45; second++) await shop.pass(1_000);

    expect((await shop.counts()).started).toBe(1);
    expect(await shop.read('counts { started open }', 'down')).toEqual({
      counts: { started: 20, open: 0 },
    });
    expect(await shop.declinesOf(ANA)).toEqual(['LIMIT']);
  });

  test('says which fields it set', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [{ id: 'set', update: { tier: 'gold' } }] });
    await shop.happen(register(ANA));

    expect((await shop.runsOf(ANA))[0].steps[0].why).toEqual(['"tier" was set.']);
  });

  test('that is refused says why, and the run goes on', async () => {
    const shop = await journeyShop();
    await shop.journey({
      steps: [{ id: 'set', update: { timezone: 'Mars/{{ firstName }}' } }, send('m')],
    });
    await shop.happen(register(ANA));

    expect((await shop.runsOf(ANA))[0].steps[0].why).toEqual([
      expect.stringMatching(/^Nothing was set.*zone/),
    ]);
    expect(shop.subjectsTo(ANA)).toEqual(['m']);
  });
});

test('an exit step ends the run', async () => {
  const shop = await journeyShop();
  const cases = [
    { person: { filter: 'FILTER plan = "gold"' }, steps: [{ id: 'out', exit: true }] },
  ];
  await shop.journey({ steps: [{ id: 'b', branch: { cases } }, send('m')] });
  await shop.happen(register(ANA, { plan: 'gold' }), register(BEN));

  expect(shop.recipients()).toEqual([BEN]);
  expect(await shop.endingsOf(ANA)).toEqual(['EXIT_STEP']);
});

describe('a message', () => {
  test('that is skipped does not end the run', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [send('one'), wait('w', HOUR), send('two')] });
    await shop.happen(register(ANA, { consent: { email: false } }), {
      event: 'register',
      userId: 'u1',
    });
    await shop.pass(MINUTE);
    await shop.happen(register(ANA, { consent: { email: true } }), {
      event: 'identify',
      userId: 'u1',
      email: BEN,
    });
    await shop.pass(HOUR);

    expect([shop.subjectsTo(ANA), shop.subjectsTo(BEN)]).toEqual([['two'], ['two']]);
    expect((await shop.sendsOf(ANA))[0].code).toBe('NO_CONSENT');
    expect((await shop.sendsOf(BEN))[0].code).toBe('UNREACHABLE');
  });

  test('waits for a cap, and an exit cancels it though it is the last step', async () => {
    const shop = await journeyShop();
    await shop.settings({ channelCaps: [{ channel: 'email', count: 1, hours: 24 }] });
    await shop.journey({ exitOn: [{ event: 'purchase' }], steps: [send('one'), send('two')] });
    await shop.happen(register(ANA), register(BEN));
    await shop.pass(HOUR);
    await shop.happen(order(ANA, 'A'));
    expect((await shop.sendsOf(ANA))[1]).toMatchObject({ status: 'SKIPPED', code: 'CANCELLED' });

    await shop.pass(DAY);
    expect([shop.subjectsTo(ANA), shop.subjectsTo(BEN)]).toEqual([['one'], ['one', 'two']]);
  });
});

test('the goal ends a run and is a conversion, and the holdout is measured beside it', async () => {
  const shop = await journeyShop();
  await shop.baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await shop.journey({
    goal: 'buyers',
    holdoutPercent: 50,
    steps: [send('offer'), { id: 'tag', update: { offered: true } }, wait('w', DAY), send('last')],
  });
  const people = Array.from({ length: 40 }, (_, n) => `p${n}@example.com`);
  await shop.happen(order(ANA, 'A'), register(ANA), ...people.map((email) => register(email)));
  const served = shop.recipients();
  const heldOut = people.filter((email) => !served.includes(email));
  expect(await shop.declinesOf(ANA)).toEqual(['AT_GOAL']);
  expect((await shop.baton.profile(heldOut[0])).fields.offered).toBeUndefined();

  await shop.pass(HOUR);
  await shop.happen(order(served[0], 'B'), order(heldOut[0], 'C'));
  await shop.pass(2 * DAY);
  // After the run has finished.
  await shop.happen(order(served[1], 'D'));

  expect(await shop.endingsOf(served[0])).toEqual(['GOAL']);
  expect([shop.subjectsTo(served[0]), shop.subjectsTo(heldOut[1])]).toEqual([['offer'], []]);
  expect(
    await shop.read('lift { served { people converted } holdout { people converted } }'),
  ).toEqual({
    lift: {
      served: { people: served.length, converted: 2 },
      holdout: { people: heldOut.length, converted: 1 },
    },
  });
});
