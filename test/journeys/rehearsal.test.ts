import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { findRehearsal } from '../../src/app/journeys/rehearsal/rehearsals.ts';
import { imported } from '../import/support.ts';
import { erase } from '../profiles/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, plan } from '../sends/shop.ts';
import { addToCart, COUNTS, journeyShop, on, order, send, wait, waitFor } from './support.ts';

const START = `mutation ($id: ID!, $from: DateTime!, $to: DateTime!) {
  rehearseJourney(id: $id, from: $from, to: $to) { id }
}`;
const FINDINGS = `query ($id: ID!) {
  rehearsal(id: $id) {
    status finished peopleDone peopleTotal messages counts { ${COUNTS} }
    messagesByDay { day count } outcomes { stepId outcome code count }
    samples { profile { fields } steps { stepId why message { status subject } } }
  }
}`;

async function start({ baton }, from: string, id = 'trip'): Promise<string> {
  return (await baton.graphql(START, { id, from, to: '2100-01-01T00:00:00Z' })).rehearseJourney.id;
}

async function findings({ baton }, id: string) {
  await findRehearsal(baton.app, SYSTEM, id).ended;
  return (await baton.graphql(FINDINGS, { id })).rehearsal;
}

describe('a rehearsal', () => {
  const at = (day: number, event: object) => ({ ...event, timestamp: `2026-06-${day}T10:00:00Z` });

  async function shopWithPast() {
    const shop = await journeyShop();
    await shop.settings({ channelCaps: [{ channel: 'email', count: 1, hours: 30 }] });
    await imported(
      shop.baton,
      at(25, plan(ANA, 'free')),
      at(10, plan(ANA, 'gold')),
      at(11, order(ANA, 'before')),
      at(20, order(ANA, 'A')),
      at(21, order(ANA, 'B')),
      at(20, order(BEN, 'C', { profile: { consent: { email: false } } })),
    );
    const cases = [
      { person: { filter: 'FILTER INCLUDE gold' }, steps: [{ id: 'u', update: { vip: true } }] },
    ];
    await shop.draft({
      trigger: on('purchase'),
      key: 'transaction.orderId',
      steps: [
        { id: 'b', branch: { cases } },
        send('m', '{{ event.transaction.orderId }} {{ purchaseCount }} {{ vip }}'),
        waitFor('opened', { event: 'open', step: 'm' }, DAY),
      ],
    });
    return shop;
  }

  test('takes imported events as live and people as they were, and writes and sends nothing', async () => {
    const shop = await shopWithPast();
    const head = await shop.baton.app.store.head();
    const found = await findings(shop, await start(shop, '2026-06-15T00:00:00Z'));

    expect(found).toMatchObject({
      status: 'DONE',
      finished: true,
      peopleDone: 2,
      peopleTotal: 2,
      messages: 2,
    });
    expect(found.counts.steps.map(({ paths }) => paths)).toEqual([[2, 1], [], [], [0, 3]]);
    expect(found.messagesByDay).toEqual([
      { day: '2026-06-20', count: 1 },
      { day: '2026-06-21', count: 1 },
    ]);
    expect(found.outcomes).toEqual([
      { stepId: 'm', outcome: 'SENT', code: null, count: 2 },
      { stepId: 'm', outcome: 'HELD', code: 'CHANNEL_CAP', count: 1 },
      { stepId: 'm', outcome: 'SKIPPED', code: 'NO_CONSENT', count: 1 },
    ]);
    const subjects = found.samples.flatMap(({ steps }) =>
      steps.flatMap(({ message }) => message?.subject ?? []),
    );
    expect(subjects).toEqual(['A 2 true', 'B 3 true']);
    expect([await shop.baton.app.store.head(), shop.recipients()]).toEqual([head, []]);
  });

  test.each([
    ['whose name their profile has dropped', 'quiz', 6],
    ['by its type', 'custom', 0],
  ])('finds a custom event %s', async (_, trigger, laterNames) => {
    const shop = await journeyShop({ env: { BATON_LIMIT_SET_VALUES: '3' } });
    const custom = (name: string) => ({ event: 'custom', name, email: ANA });
    const later = Array.from({ length: laterNames }, (_, n) => custom(`other ${n}`));
    await imported(shop.baton, at(20, custom('quiz')), ...later.map((each) => at(21, each)));
    await shop.draft({ trigger: on(trigger), steps: [send('m')] });

    const found = await findings(shop, await start(shop, '2026-06-15T00:00:00Z'));
    expect(found.counts.started).toBe(1);
  });

  test('forgets a sample at its erasure, and can be cancelled', async () => {
    const shop = await shopWithPast();
    const id = await start(shop, '2026-06-15T00:00:00Z');
    await findings(shop, id);
    await erase(shop.baton, ANA);
    expect(
      JSON.stringify(findRehearsal(shop.baton.app, SYSTEM, id).findings.samples),
    ).not.toContain('A 2 true');

    await shop.happen(...Array.from({ length: 40 }, (_, n) => order(`p${n}@example.com`, `O${n}`)));
    const { store } = shop.baton.app;
    const { readStream } = store;
    const { promise: released, resolve: release } = withResolvers();
    store.readStream = async (...args) => {
      await released;
      return readStream.apply(store, args);
    };
    const held = await start(shop, '2026-06-15T00:00:00Z');
    await shop.baton.graphql(`mutation { cancelRehearsal(id: "${held}") { id } }`);
    release();
    const found = await findings(shop, held);
    expect([found.status, found.finished, found.peopleDone < found.peopleTotal]).toEqual([
      'CANCELLED',
      true,
      true,
    ]);
  });

  test('counts no message whose subject comes out empty, whether or not it is a sample', async () => {
    const shop = await journeyShop();
    const names = ['Ana', 'Ben', 'Cleo', 'Dev', null, null, null, null];
    await shop.happen(
      ...names.map((firstName, n) => ({
        event: 'register',
        email: `p${n}@example.com`,
        profile: { firstName },
      })),
    );
    await shop.draft({
      steps: [send('sure', 'Hello {{ firstName }}'), send('named', '{{ firstName }}')],
    });

    expect((await findings(shop, await start(shop, '2027-01-01T00:00:00Z'))).outcomes).toEqual([
      { stepId: 'sure', outcome: 'SENT', code: null, count: 8 },
      { stepId: 'named', outcome: 'SENT', code: null, count: 4 },
      { stepId: 'named', outcome: 'SKIPPED', code: 'UNRENDERABLE', count: 4 },
    ]);
  });

  test('needs a period in the past', async () => {
    const { baton } = await shopWithPast();
    const period = (from: string, to: string) => baton.refusal(START, { id: 'trip', from, to });
    expect(await period('2026-02-01T00:00:00Z', '2026-01-01T00:00:00Z')).toMatchObject({
      field: 'to',
    });
    expect(await period('2028-01-01T00:00:00Z', '2029-01-01T00:00:00Z')).toMatchObject({
      field: 'from',
    });
  });
});

function withResolvers() {
  let resolve = () => {};
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}

describe('a rehearsal equals a live run over the same events', () => {
  /** Everything happens on this grid, so that the test's clock stops wherever a real one would ring. */
  const TICK = 6 * HOUR;
  const TICKS = 24;
  const PEOPLE = ['a', 'b', 'c', 'd', 'e'].map((name) => `${name}@example.com`);

  const person = fc.constantFrom(...PEOPLE);
  const id = fc.constantFrom('1', '2', '3');
  const event = fc.oneof(
    fc.tuple(person, id).map(([email, n]) => addToCart(email, `c${n}`, `Item ${n}`)),
    fc
      .tuple(person, id)
      .map(([email, n]) =>
        order(email, `O${n}`, { cart: { cartId: `c${n}` }, item: { value: 20 } }),
      ),
    fc.tuple(person, id).map(([email, n]) => ({ ...order(email, `O${n}`), event: 'refund' })),
    fc.tuple(person, fc.constantFrom('gold', 'free')).map(([email, name]) => plan(email, name)),
    fc
      .tuple(person, fc.boolean())
      .map(([email, yes]) => ({ event: 'identify', email, profile: { consent: { email: yes } } })),
    fc.tuple(person, id).map(([email, n]) => ({
      event: 'identify',
      email,
      profile: { renewal: `2027-03-0${2 * Number(n)}` },
    })),
  );
  const script = fc.array(fc.array(event, { maxLength: 4, size: 'max' }), {
    minLength: TICKS,
    maxLength: TICKS,
  });

  const ticks = fc.integer({ min: 1, max: 3 }).map((n) => n * TICK);
  const { path } = fc.letrec((tie) => ({
    path: fc.array(tie('step'), { minLength: 1, maxLength: 3 }),
    step: fc.oneof(
      { maxDepth: 2, depthSize: 'medium' },
      { weight: 3, arbitrary: fc.constant(send('', 'Hello')) },
      ticks.map((ms) => wait('', ms)),
      fc.constant(wait('', 0, { until: '06:00' })),
      fc.constant({ update: { touched: true } }),
      fc
        .tuple(ticks, tie('path'), tie('path'))
        .map((args) => waitFor('', { event: 'purchase' }, ...args)),
      fc
        .tuple(
          fc.constantFrom('INCLUDE gold', 'touched = true', 'netSpent > 0', 'eventCount > 2'),
          tie('path'),
        )
        .map(([rule, steps]) => ({
          branch: { cases: [{ person: { filter: `FILTER ${rule}` }, steps }] },
        })),
      tie('path').map((steps) => ({
        split: [
          { percent: 50, steps },
          { percent: 50, steps: [{ exit: true }] },
        ],
      })),
    ),
  }));
  const ENTRANCES = {
    'an order': {
      trigger: on('purchase'),
      key: 'transaction.orderId',
      exitOn: [{ event: 'refund', sameKey: true }],
    },
    'a cart': {
      trigger: on('cart-add'),
      key: 'cart.cartId',
      exitOn: [{ event: 'purchase', sameKey: true }],
    },
    'an audience': { trigger: { audience: 'gold' }, exitOn: [{ event: 'refund' }] },
    'a date': { trigger: { date: { field: 'renewal', at: '06:00' } } },
  };
  const journey = fc.record({
    steps: path,
    reentry: fc.constantFrom('NEVER', 'AFTER_EXIT'),
    goal: fc.constantFrom(null, 'regulars'),
    holdoutPercent: fc.constantFrom(0, 40),
    isStrict: fc.boolean(),
  });

  function numbered(steps: object[]) {
    let next = 0;
    const isStep = (value) =>
      typeof value === 'object' &&
      ['send', 'wait', 'waitFor', 'branch', 'split', 'update', 'exit'].some(
        (kind) => value?.[kind],
      );
    return JSON.parse(JSON.stringify(steps), (_key, value) =>
      isStep(value) ? { ...value, id: `s${next++}` } : value,
    );
  }

  const CASES = Number(process.env.BATON_TEST_SEEDS ?? 3);
  test.for(Object.entries(ENTRANCES))(
    'for %s',
    { timeout: CASES * 20_000 },
    async ([, entrance]) => {
      let sent = 0;
      const property = fc.asyncProperty(
        journey,
        script,
        async ({ isStrict, steps, ...more }, requests) => {
          const shop = await journeyShop();
          await shop.baton.createAudience('regulars', 'FILTER purchaseCount >= 3');
          if (isStrict) {
            const channelCaps = [{ channel: 'email', count: 1, hours: 12 }];
            await shop.settings({ channelCaps, quietHours: { from: '23:00', until: '06:00' } });
          }
          await shop.journey({
            ...entrance,
            ...more,
            steps: numbered([send('', 'Hello'), ...steps]),
          });
          for (const events of requests) {
            shop.baton.clock.jump(TICK);
            await (events.length > 0 ? shop.happen(...events) : shop.pass(0));
          }
          await shop.pass(MINUTE);

          const found = await findings(shop, await start(shop, '2027-03-01T12:00:00Z'));
          const { sends } = await shop.read(
            'sends(status: SKIPPED, first: 1000) { nodes { code } }',
          );
          const skipped = found.outcomes.flatMap(({ outcome, code, count }) =>
            outcome === 'SKIPPED' ? Array(count).fill(code) : [],
          );
          expect(found.counts).toEqual(await shop.counts());
          expect(found.messages).toBe(shop.sendgrid.mails.length);
          expect(skipped.sort()).toEqual(sends.nodes.map(({ code }) => code).sort());
          sent += found.messages;
          await shop.baton.stop();
        },
      );
      await fc.assert(property, { seed: 19, numRuns: CASES, endOnFailure: true });
      expect(sent).toBeGreaterThan(0);
    },
  );
});
