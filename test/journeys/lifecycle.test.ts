import { describe, expect, test } from 'vitest';
import { history } from '../history/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE } from '../sends/shop.ts';
import { CREATE, journeyShop, on, order, owed, send, UPDATE, wait, waitFor } from './support.ts';

const register = (email: string) => ({ event: 'register', email });
const PUBLISH = 'mutation { publishJourney(id: "trip") { id } }';

describe('versions', () => {
  test('a run keeps its steps and gets new content, and a draft reaches nobody', async () => {
    const shop = await journeyShop();
    await shop.journey({ steps: [wait('w', HOUR), send('a', 'old'), send('gone')] });
    await shop.happen(register(ANA));
    await shop.republish({ steps: [send('first'), wait('w', HOUR), send('a', 'new')] });
    await shop.baton.graphql(UPDATE, { input: { steps: [send('a', 'half-typed')] } });
    await shop.happen(register(BEN));
    await shop.pass(HOUR);

    expect([shop.subjectsTo(ANA), shop.subjectsTo(BEN)]).toEqual([
      ['new', 'gone'],
      ['first', 'new'],
    ]);
    expect(
      await shop.read('publishedVersion hasUnpublishedChanges published(version: 1)'),
    ).toMatchObject({
      publishedVersion: 2,
      hasUnpublishedChanges: true,
      published: { steps: [{ id: 'w' }, { id: 'a' }, { id: 'gone' }] },
    });
  });

  test('history has each change, a past draft can be read, and a revert brings it back', async () => {
    const shop = await journeyShop();
    const person = { ruleSets: [{ rules: [{ audience: 'gold' }] }] };
    const tree = [
      waitFor('open', { event: 'open', filter: 'FILTER channel = "email"' }, HOUR, [
        { id: 'x', exit: true },
      ]),
      { id: 'b', name: 'Gold?', branch: { cases: [{ person, steps: [send('m')] }] } },
      { id: 's', split: [{ percent: 100, steps: [{ id: 'u', update: { a: 1 } }] }] },
    ];
    const id = await shop.draft({ steps: tree });
    const { steps } = await shop.read('steps');
    const sameAgain = await shop.baton.graphql(UPDATE, { input: { steps } });
    expect(sameAgain.updateJourney.version).toBe(1);

    await shop.pass(MINUTE);
    await shop.baton.graphql(UPDATE, { input: { steps: [] } });
    const then = await shop.baton.graphql(
      '{ journey(id: "trip", asOf: "2027-03-01T12:00:30Z") { steps } }',
    );
    await shop.baton.graphql('mutation { revertJourney(id: "trip", version: 1) { id } }');

    expect([then.journey.steps, (await shop.read('steps')).steps]).toEqual([steps, steps]);
    expect((await history(shop.baton, { subject: id })).nodes.map(({ type }) => type)).toEqual([
      'JourneyCreated',
      'JourneyUpdated',
      'JourneyUpdated',
    ]);
    expect(await shop.baton.refusal(UPDATE, { input: { name: 'X' }, version: 1 })).toMatchObject({
      code: 'CONFLICT',
    });
  });
});

test('a pause holds runs and triggers, and lets exits through', async () => {
  const shop = await journeyShop();
  await shop.journey({ exitOn: [{ event: 'purchase' }], steps: [wait('w', HOUR), send('m')] });
  await shop.happen(register(ANA), register(BEN));
  await shop.act('pause');
  await shop.happen(register('stale@example.com'));
  await shop.pass(10 * DAY);
  await shop.happen(order(BEN, 'B'), register('cleo@example.com'));
  expect([shop.recipients(), await shop.endingsOf(BEN)]).toEqual([[], ['EXIT_EVENT']]);

  await shop.baton.restart();
  await shop.act('resume');
  expect(shop.recipients()).toEqual([ANA]);
  await shop.pass(HOUR);
  expect(shop.recipients()).toEqual([ANA, 'cleo@example.com']);
});

test('a stop ends runs and their messages, and a new publish starts afresh', async () => {
  const shop = await journeyShop();
  await shop.settings({ quietHours: { from: '11:00', until: '13:00' } });
  await shop.journey({ steps: [send('m')] });
  await shop.happen(register(ANA));
  await shop.act('stop');
  await shop.happen(register(BEN));
  await shop.act('publish');
  await shop.happen(register('cleo@example.com'));
  await shop.pass(HOUR);

  expect(shop.recipients()).toEqual(['cleo@example.com']);
  expect(await shop.endingsOf(ANA)).toEqual(['STOPPED']);
  expect((await shop.sendsOf(ANA))[0].code).toBe('CANCELLED');
});

test('what a journey uses cannot be deleted or edited around it, and it comes back stopped', async () => {
  const shop = await journeyShop();
  const { baton } = shop;
  await shop.journey({ audience: 'gold', steps: [send('m')] });
  const { id } = await shop.read('id');
  for (const [call, code] of [
    ['deleteAudiences(ids: ["gold"])', 'IN_USE'],
    ['deleteConnection(id: "sendgrid") { id }', 'IN_USE'],
    ['deleteExperience(id: "trip_m") { id }', 'IN_USE'],
    ['updateExperience(id: "trip_m", input: { name: "Other" }) { id }', 'CONFLICT'],
    ['publishExperience(id: "trip_m") { id }', 'CONFLICT'],
  ]) {
    expect((await baton.refusal(`mutation { ${call} }`)).code, call).toBe(code);
  }

  await shop.act('delete');
  expect((await baton.graphql('{ journeys { totalCount } }')).journeys.totalCount).toBe(0);
  await shop.act('restore', id);
  expect(await shop.read('status messages { experience { deletedAt } }')).toEqual({
    status: 'STOPPED',
    messages: [{ experience: { deletedAt: null } }],
  });
});

describe('problems', () => {
  const empty = {
    id: 'blank',
    send: { vehicle: { provider: 'sendgrid', detail: { subject: 'Hi' } } },
  };
  const cases = [{ person: { filter: 'FILTER plan = 1' }, steps: [wait('inner', HOUR)] }];

  test.each([
    [{ steps: [] }, 'ERROR NO_STEPS null'],
    [{ steps: [empty] }, 'ERROR MESSAGE blank'],
    [{ steps: [send('m', '{{ broken')] }, 'ERROR MESSAGE m'],
    [{ steps: [send('m')], exitOn: [{ event: 'refund', sameKey: true }] }, 'ERROR NEEDS_KEY null'],
    [
      { steps: [waitFor('w', { event: 'open', step: 'no' }, HOUR), send('m')] },
      'ERROR UNKNOWN_STEP w',
    ],
    [{ trigger: { audience: 'gold' }, steps: [owed('m')] }, 'ERROR NEEDS_EVENT m'],
    [{ steps: [send('m'), wait('w', HOUR)] }, 'WARNING DEAD_END w'],
    [{ steps: [send('m'), { id: 'b', branch: { cases } }] }, 'WARNING DEAD_END b'],
    [{ steps: [{ id: 'x', exit: true }, send('m')] }, 'WARNING UNREACHABLE m'],
    [{ holdoutPercent: 10, steps: [send('m')] }, 'WARNING NO_GOAL null'],
    [{ steps: [send('m', '{{ cart.items | size }}')] }, 'WARNING UNTRUSTED m'],
  ])('%j has %s', async (input, expected) => {
    const shop = await journeyShop();
    await shop.draft(input);
    const { problems } = await shop.read('problems { severity code stepId }');
    expect(problems.map((each) => `${each.severity} ${each.code} ${each.stepId}`)).toEqual([
      expected,
    ]);

    const { errors } = await shop.baton.request(PUBLISH);
    expect(errors?.[0].extensions.code).toBe(
      expected.startsWith('ERROR') ? 'BAD_USER_INPUT' : undefined,
    );
  });
});

test('bad input is refused with its place and its cause', async () => {
  const { baton } = await journeyShop();
  const nested = (depth: number) =>
    depth === 0
      ? [send('m')]
      : [{ id: `s${depth}`, split: [{ percent: 100, steps: nested(depth - 1) }] }];
  const many = Array.from({ length: 201 }, (_, n) => wait(`w${n}`, 0));

  for (const [input, field, words] of [
    [{ steps: [send('a'), send('a')] }, 'steps.1.id', 'Two steps'],
    [{ steps: [{ ...send('a'), exit: true }] }, 'steps.0.id', 'exactly one'],
    [{ steps: [wait('w', -1_000)] }, 'steps.0.wait.seconds', 'from 0'],
    [{ steps: [wait('w', 0, { until: '9am' })] }, 'steps.0.wait.until', 'time of day'],
    [{ steps: [{ id: 's', split: [{ percent: 60, steps: [] }] }] }, 'steps.0.split', 'add up'],
    [{ steps: [{ id: 'u', update: { totalSpent: 1 } }] }, 'steps.0.update', 'cannot be edited'],
    [{ steps: [{ id: 'u', update: { consent: { email: true } } }] }, 'steps.0.update', 'consent'],
    [
      { steps: [{ id: 'w', send: { vehicle: { provider: 'web' } } }] },
      'steps.0.send.vehicle',
      'sends',
    ],
    [{ steps: many }, 'steps.200.id', 'at most 200'],
    [{ steps: nested(11) }, `steps${'.0.split.0.steps'.repeat(11)}`, 'at most 10'],
    [{ trigger: {} }, 'trigger', 'exactly one'],
    [{ trigger: on('view', 'site.url = ') }, 'trigger.event.filter', ''],
    [{ trigger: { date: { field: 'totalSpent' } } }, 'trigger.date.field', 'needs a date'],
    [{ trigger: { audience: 'gold' }, key: 'cart.cartId' }, 'key', 'needs an event'],
  ] as const) {
    const whole = { name: 'Trip', trigger: on('register'), steps: [], ...input };
    expect(await baton.refusal(CREATE, { input: whole })).toMatchObject({
      field,
      message: expect.stringContaining(words),
    });
  }
  await baton.graphql(CREATE, { input: { name: 'Deep', trigger: on('view'), steps: nested(10) } });
});

test("a draft's step is previewed and tested with the person's own latest trigger", async () => {
  const shop = await journeyShop();
  await shop.happen(order(ANA, 'A', { timestamp: '2026-01-01T00:00:00Z' }), order(ANA, 'B'));
  await shop.draft({
    trigger: on('purchase'),
    steps: [send('m', 'Order {{ event.transaction.orderId }}')],
  });
  const step = `journey: "trip", step: "m", identity: { key: "email", value: "${ANA}" }`;

  const { previewJourneyStep } = await shop.baton.graphql(
    `{ previewJourneyStep(${step}) { subject } }`,
  );
  await shop.baton.graphql(`mutation { sendTestJourneyStep(${step}, to: "${BEN}") { ok } }`);
  expect([previewJourneyStep.subject, shop.subjectsTo(BEN)]).toEqual([
    'Order B',
    ['[Test] Order B'],
  ]);
});

test('an old run skips a message whose connection is gone, and goes on', async () => {
  const shop = await journeyShop();
  const tag = { id: 'tag', update: { done: true } };
  await shop.journey({ steps: [wait('w', HOUR), send('m'), tag] });
  await shop.happen(register(ANA));
  await shop.republish({ steps: [tag] });
  await shop.baton.graphql('mutation { deleteConnection(id: "sendgrid") { id } }');
  await shop.pass(HOUR);

  expect((await shop.sendsOf(ANA))[0].reason).toBe('Its connection was deleted.');
  expect(await shop.endingsOf(ANA)).toEqual(['FINISHED']);
});
