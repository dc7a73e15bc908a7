import { describe, expect, test } from 'vitest';
import { ANA, BEN, DAY, HOUR, MINUTE, mail, openShop, plan } from './shop.ts';

const people = (count: number) => Array.from({ length: count }, (_, n) => `p${n}@example.com`);
const purchase = (email: string) => ({ event: 'purchase', email, transaction: { total: 20 } });

describe('waits and drips', () => {
  test('a cart reminder goes after an hour, and not to whoever bought meanwhile', async () => {
    const { baton, launch, recipients, sendsOf } = await openShop();
    await baton.createAudience('cart', 'FILTER cartValue > 0');
    await launch('reminder', { audience: 'cart', waitMinutes: 60 });
    await baton.clock.moveTo('2027-03-02T10:00:00Z');

    const item = { sku: 'tent', value: 20 };
    await baton.track(...[ANA, BEN].map((email) => ({ event: 'cart-add', email, item })));
    await baton.runJobs(20 * MINUTE);
    await baton.track(purchase(BEN));
    await baton.runJobs(39 * MINUTE);
    expect(recipients()).toEqual([]);

    await baton.runJobs(MINUTE);
    expect(recipients()).toEqual([ANA]);
    const [sent] = await sendsOf(ANA);
    expect(sent).toMatchObject({
      status: 'SENT',
      endedAt: '2027-03-02T11:00:00.000Z',
      trigger: { cause: 'EVENT', eventType: 'cart-add', at: '2027-03-02T10:00:00.000Z' },
      address: ANA,
      subject: 'reminder',
      reply: 'SendGrid answered 202.',
      experienceVersion: 2,
    });
    expect(sent.grounds.join()).toContain('cartValue is 20');
    expect(await sendsOf(BEN)).toMatchObject([{ status: 'SKIPPED', code: 'NOT_IN_TARGET' }]);
  });

  test('mails on days 0, 2 and 5 stop on a purchase, and outlast a restart', async () => {
    const { baton, launchStage, subjectsTo } = await openShop();
    await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
    const drip = [
      mail('first'),
      mail('second', { after: 'first', waitMinutes: 2 * 24 * 60 }),
      mail('third', { after: 'second', waitMinutes: 3 * 24 * 60 }),
    ];
    await launchStage(drip, { goal: 'buyers' });
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    await baton.runJobs();

    const counts = [];
    for (let day = 1; day <= 7; day++) {
      if (day === 3) await baton.restart();
      await baton.runJobs(DAY);
      if (day === 1) await baton.track(purchase(BEN));
      counts.push(subjectsTo(ANA).length);
    }
    expect(counts).toEqual([1, 2, 2, 2, 3, 3, 3]);
    expect(subjectsTo(ANA)).toEqual(['first', 'second', 'third']);
    expect(subjectsTo(BEN)).toEqual(['first']);
  });

  test('a drip that starts again keeps its order and its gaps', async () => {
    const { baton, launchStage, subjectsTo } = await openShop();
    const cap = { count: 2 };
    await launchStage([
      mail('a', { cap, waitMinutes: 5 }),
      mail('b', { cap, after: 'a', waitMinutes: 5 }),
      mail('c', { cap, after: 'b', waitMinutes: 5 }),
    ]);

    const counts = [];
    for (let round = 0; round < 2; round++) {
      await baton.track(plan(ANA, 'gold'));
      for (const minutes of [0, 5, 5, 5]) {
        await baton.runJobs(minutes * MINUTE);
        counts.push(subjectsTo(ANA).length);
      }
      await baton.track(plan(ANA, null));
      await baton.runJobs(HOUR);
    }
    expect(counts).toEqual([0, 1, 2, 3, 3, 4, 5, 6]);
    expect(subjectsTo(ANA).join('')).toBe('abcabc');
  });

  test('a wait runs from an entry by time alone, even one made while Baton was down', async () => {
    const { baton, launch, recipients, sendsOf } = await openShop();
    await baton.createAudience('lapsed', 'FILTER lastPurchase < "now-7d"');
    await launch('come-back', { audience: 'lapsed', waitMinutes: 120 });
    await baton.track(purchase(ANA));
    await baton.runJobs();

    await baton.stop();
    await baton.clock.advance(7 * DAY + HOUR);
    await baton.start();
    await baton.runJobs();
    expect(await sendsOf(ANA)).toMatchObject([
      { status: 'WAITING', trigger: { cause: 'TIME', at: '2027-03-08T12:00:01.000Z' } },
    ]);
    await baton.runJobs(HOUR + 1_000);
    expect(recipients()).toEqual([ANA]);
  });

  test('a changed wait applies to those who are waiting', async () => {
    const { baton, launch, recipients } = await openShop();
    await launch('welcome', { waitMinutes: 600 });
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs(10 * MINUTE);
    await baton.graphql(
      'mutation { updateExperience(id: "welcome", input: { waitMinutes: 30 }) { id } }',
    );

    await baton.runJobs(19 * MINUTE);
    expect(recipients()).toEqual([]);
    await baton.runJobs(MINUTE);
    expect(recipients()).toEqual([ANA]);
  });
});

describe('opening', () => {
  test('everyone in the target at the start date gets exactly one of two variants', async () => {
    const { baton, launchStage, recipients, sendgrid } = await openShop();
    const everyone = people(40);
    await baton.track(plan(BEN, 'gold'), ...everyone.slice(0, 20).map((p) => plan(p, 'gold')));
    await launchStage([mail('a'), mail('b')], {}, { startDate: '2027-03-05T09:00:00Z' });

    await baton.runJobs(2 * DAY);
    await baton.track(plan(BEN, null), ...everyone.slice(20).map((p) => plan(p, 'gold')));
    await baton.restart();
    await baton.clock.moveTo('2027-03-05T08:59:59Z');
    await baton.runJobs();
    expect(recipients()).toEqual([]);

    await baton.runJobs(1_000);
    await baton.runJobs(DAY);
    expect(recipients()).toEqual(everyone.sort());
    expect(new Set(sendgrid.mails.map(({ subject }) => subject))).toEqual(new Set(['a', 'b']));
  });

  test.each([
    ['CURRENT', [ANA]],
    ['FUTURE', [BEN]],
    ['BOTH', [ANA, BEN]],
  ])('%s picks by the start date, though it passed while Baton was down', async (who, expected) => {
    const { baton, launch, recipients } = await openShop();
    await launch('news', {}, { recipients: who, startDate: '2027-03-01T13:00:00Z' });
    await baton.track(plan(ANA, 'gold'));
    await baton.stop();
    await baton.clock.advance(2 * HOUR);
    await baton.start();

    await baton.track(plan(BEN, 'gold'));
    await baton.runJobs();
    await baton.rebuild();
    await baton.runJobs(HOUR);
    expect(recipients()).toEqual(expected);
  });

  test('a new end date is no new opening, and nothing leaves after it', async () => {
    const { baton, launch, publish, recipients, sendsOf } = await openShop();
    await launch('news', { waitMinutes: 60 }, { recipients: 'CURRENT' });
    await baton.track(plan(BEN, 'gold'));
    await publish('news', { recipients: 'CURRENT', endDate: '2027-03-09T00:00:00Z' });
    await baton.runJobs(2 * HOUR);
    expect(recipients()).toEqual([]);

    await publish('news', { recipients: 'BOTH', endDate: '2027-03-01T14:30:00Z' });
    await baton.runJobs();
    await baton.runJobs(HOUR);
    expect(recipients()).toEqual([]);
    expect(await sendsOf(BEN)).toMatchObject([{ status: 'SKIPPED', code: 'OUTSIDE_DATES' }]);
  });

  test('an edit that widens the audience is an entry', async () => {
    const { baton, launch, recipients, sendsOf } = await openShop();
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'silver'));
    await launch('news', {}, { recipients: 'FUTURE' });
    await baton.runJobs(10 * DAY);
    await baton.graphql(`mutation {
      updateAudience(id: "gold", input: { rules: { filter: "FILTER EXISTS plan" } }) { id }
    }`);
    await baton.runJobs();
    expect(recipients()).toEqual([BEN]);
    expect(await sendsOf(BEN)).toMatchObject([{ trigger: { cause: 'EDIT' } }]);
  });
});

describe('once a person', () => {
  test.each([
    [null, 1],
    [{ count: 2 }, 2],
  ])('entering three times under the cap %j sends %i', async (cap, count) => {
    const { baton, launch, subjectsTo } = await openShop();
    await launch('welcome', { cap });
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    await baton.runJobs(DAY);
    expect(subjectsTo(ANA)).toHaveLength(1);

    for (let round = 0; round < 2; round++) {
      // No worker sees her outside the target.
      await baton.track(plan(ANA, null));
      await baton.track(plan(ANA, 'gold'));
      await baton.runJobs(DAY);
    }
    expect(subjectsTo(ANA)).toHaveLength(count);
  });

  test('an order and a new cart that arrive together are a new entry', async () => {
    const { baton, launch, recipients } = await openShop();
    const cart = (sku: string) => ({ event: 'cart-add', email: ANA, item: { sku, value: 10 } });
    await baton.createAudience('cart', 'FILTER cartValue > 0');
    await launch('reminder', { audience: 'cart', cap: { count: 5 } });
    await baton.track(cart('hat'));
    await baton.runJobs();

    await baton.clock.advance(HOUR);
    const timestamp = new Date(baton.clock.now() - 1_000).toISOString();
    await baton.track({ event: 'purchase', email: ANA, timestamp }, cart('scarf'));
    await baton.runJobs();
    expect(recipients()).toEqual([ANA, ANA]);
  });

  test('publishing again, or adding a variant, repeats nothing whatever the cap', async () => {
    const { baton, launchStage, publish, unpublish, recipients } = await openShop();
    const cap = { count: 5 };
    await baton.track(plan(ANA, 'gold'));
    await launchStage([mail('a', { cap })]);
    await baton.runJobs();

    await unpublish('a');
    await baton.runJobs();
    await publish('a');
    await baton.runJobs();
    await unpublish('a');
    await baton.createExperience(mail('b', { cap, stage: 'stage' }));
    await publish('b', { variant: true });
    await baton.runJobs(HOUR);
    expect(recipients()).toEqual([ANA]);
  });

  test('two profiles that merge while each waits get one mail', async () => {
    const { baton, launch, recipients, sendsOf } = await openShop();
    await launch('welcome', { waitMinutes: 60, cap: { count: 5 } });
    await baton.track(plan(ANA, 'gold'), {
      event: 'identify',
      _uid: 'c',
      profile: { plan: 'gold' },
    });
    await baton.runJobs();
    await baton.track({ event: 'login', email: ANA, _uid: 'c' });
    await baton.runJobs(HOUR);
    await baton.runJobs(HOUR);

    expect(recipients()).toEqual([ANA]);
    expect((await sendsOf(ANA)).map(({ status }) => status).sort()).toEqual(['SENT', 'SKIPPED']);
  });

  test('an address that is split off is not mailed again', async () => {
    const { baton, launch, recipients, sendsOf } = await openShop();
    await launch('welcome');
    await baton.track({ event: 'identify', userId: 'u1' }, plan(ANA, 'gold'));
    await baton.track({ event: 'login', userId: 'u1', email: ANA });
    await baton.runJobs();
    await baton.graphql(
      `mutation { splitProfile(identity: { key: "email", value: "${ANA}" }) { id } }`,
    );
    await baton.runJobs();

    expect(recipients()).toEqual([ANA]);
    expect(await sendsOf(ANA)).toMatchObject([{ code: 'ALREADY_SENT' }]);
  });

  test('a sign-in that completes the rule is the entry, however old the cart', async () => {
    const { baton, launch, recipients } = await openShop();
    await baton.createAudience('cart', 'FILTER AND (cartValue > 0, EXISTS email)');
    await launch('reminder', { audience: 'cart' });
    await baton.track(plan(ANA, null), {
      event: 'cart-add',
      _uid: 'c',
      item: { sku: 'a', value: 5 },
    });
    await baton.runJobs(5 * DAY);
    await baton.track({ event: 'login', email: ANA, _uid: 'c' });
    await baton.runJobs();
    expect(recipients()).toEqual([ANA]);
  });
});

describe('a queued send', () => {
  const optOut = { event: 'identify', email: ANA, profile: { consent: { email: false } } };

  test.each([
    ['NOT_IN_TARGET', ({ baton }) => baton.track(plan(ANA, null))],
    ['NO_CONSENT', ({ baton }) => baton.track(optOut)],
    ['UNPUBLISHED', ({ unpublish }) => unpublish('welcome')],
    [
      'UNPUBLISHED',
      ({ baton }) => baton.graphql('mutation { deleteExperience(id: "welcome") { id } }'),
    ],
  ])('is skipped as %s', async (code, interfere) => {
    const shop = await openShop();
    await shop.launch('welcome', { waitMinutes: 60 });
    await shop.baton.track(plan(ANA, 'gold'));
    await shop.baton.runJobs();
    await interfere(shop);
    await shop.baton.runJobs(HOUR);

    expect(shop.sendgrid.calls).toEqual([]);
    expect(await shop.sendsOf(ANA)).toMatchObject([
      { status: 'SKIPPED', code, reason: expect.any(String), address: null },
    ]);
  });

  test('is stopped by an opt-out that lands just before its claim', async () => {
    const { baton, launch, sendgrid, sendsOf } = await openShop();
    await launch('welcome');
    await baton.track(plan(ANA, 'gold'));

    const { store } = baton.app;
    const append = store.append.bind(store);
    store.append = async (stream, expected, events) => {
      if (events[0].type === 'SendClaimed') await baton.track(optOut);
      return append(stream, expected, events);
    };
    await baton.runJobs();
    expect(sendgrid.calls).toEqual([]);
    expect(await sendsOf(ANA)).toMatchObject([{ code: 'NO_CONSENT', attempts: 1 }]);
  });

  test('is withheld from the holdout', async () => {
    const { baton, launchStage, recipients } = await openShop();
    await baton.track(...people(30).map((each) => plan(each, 'gold')));
    await launchStage([mail('a'), mail('b')], { slug: 'c', holdoutPercent: 50 });
    await baton.runJobs();

    const { campaign } = await baton.graphql(
      '{ campaign(id: "c") { holdoutSegment { members { nodes { fields } } } } }',
    );
    const heldOut = campaign.holdoutSegment.members.nodes.map(({ fields }) => fields.email);
    expect(heldOut.length).toBeGreaterThan(0);
    expect([...recipients(), ...heldOut].sort()).toEqual(people(30).sort());
  });
});

test('the work follows the people who changed', async () => {
  const { baton, launch, recipients } = await openShop();
  await baton.track(...people(500).map((each) => plan(each, 'gold')));
  await launch('welcome', {}, { recipients: 'FUTURE' });
  await baton.runJobs();
  await baton.restart();

  const { store } = baton.app;
  const readStream = store.readStream.bind(store);
  const read = new Set<string>();
  store.readStream = (stream, ...rest) => {
    if (stream.startsWith('activity-')) read.add(stream);
    return readStream(stream, ...rest);
  };
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
  await baton.runJobs(HOUR);
  expect(recipients()).toEqual([ANA, BEN]);
  expect(read.size).toBe(2);
});
