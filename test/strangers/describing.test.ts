import { describe, expect, test } from 'vitest';
import { identityOf } from '../support/client.ts';
import { ANA, shopWithAna, tokenFor } from './support.ts';

const BO = 'bo@example.com';
const identify = (profile: object, who: object = { email: ANA.email }) => ({
  event: 'identify',
  ...who,
  profile,
});
const order = (transaction: object, event = 'purchase') => ({
  event,
  email: ANA.email,
  transaction,
});

const PASSED_OVER = `{ passedOver {
  peopleWithoutAddress recent { eventType fields newFieldCount identifiers grants order }
} }`;

async function emailConsent(baton, who) {
  const { profile } = await baton.graphql(
    'query ($who: IdentityInput!) { profile(identity: $who) { consent { stated optOutUnproven } } }',
    { who: identityOf(who) },
  );
  return profile.consent[0];
}

describe('of someone who is known, an unproven browser', () => {
  test('sets, fills and clears nothing, and its attempt is listed', async () => {
    const { baton, browser, afterRebuild } = await shopWithAna();
    const profile = {
      firstName: null,
      plan: 'none',
      phone: '555',
      pet: 'cat',
      consent: { email: true },
    };
    await browser('c1').send({
      ...identify(profile),
      username: 'intruder',
      timezone: 'Asia/Tokyo',
      subscription: { cycle: 'never' },
    });

    const [live, rebuilt] = await afterRebuild(ANA.email);
    expect(rebuilt).toEqual(live);
    expect(live.fields).toMatchObject({ firstName: 'Ana', plan: 'gold', eventCount: 3 });
    const unset = ['phone', 'pet', 'username', 'timezone', 'subscription.cycle', 'consent.email'];
    expect(unset.filter((name) => name in live.fields)).toEqual([]);

    expect((await baton.graphql(PASSED_OVER)).passedOver.recent).toEqual([
      {
        eventType: 'identify',
        fields: ['firstName', 'plan', 'phone', 'subscription.cycle'],
        newFieldCount: 1,
        identifiers: ['username'],
        grants: ['email'],
        order: false,
      },
    ]);
  });

  test('is not listed for repeating what is known', async () => {
    const { baton, browser } = await shopWithAna();
    await browser('c1').send(identify({ firstName: 'Ana' }, ANA));
    expect((await baton.graphql(PASSED_OVER)).passedOver.recent).toEqual([]);
  });

  test('cannot describe itself first, and name her afterwards', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    const stranger = browser('c1');
    await baton.track(identify({ jobTitle: 'From a quiz' }, { _uid: 'c1' }));
    await stranger.send(
      identify({ lastName: 'Locked', consent: { email: true } }, {}),
      { event: 'cart-add', item: { sku: 'tea' } },
      { event: 'view', email: ANA.email },
    );
    await baton.track(identify({ firstName: 'From the quiz again' }, { _uid: 'c1' }));

    const fields = await fieldsOf(ANA.email);
    expect(fields).toMatchObject({ firstName: 'Ana', cartItems: ['tea'] });
    const personal = (held: object) =>
      ['firstName', 'lastName', 'jobTitle', 'consent.email'].filter((name) => name in held);
    expect(personal(fields)).toEqual(['firstName']);

    // A split folds her events again.
    await baton.track({ event: 'view', ...ANA, _uid: 'c2' });
    await baton.graphql('mutation { splitProfile(identity: { key: "_uid", value: "c2" }) { id } }');
    expect(personal(await fieldsOf(ANA.email))).toEqual(['firstName']);
  });

  test('cannot fill her traits by checking out as a guest under her address', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    await browser('c1').send(identify({ lastName: 'Locked' }, {}));
    await baton.track({ ...order({ orderId: 'G1', total: 5 }), _uid: 'c1' });

    expect(await fieldsOf(ANA.email)).not.toHaveProperty('lastName');
    expect((await browser('c1').page()).segments).not.toContain('gold');
  });

  test('gives her no address, and the want of one is counted until the shop gives it', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    await baton.track(identify({ firstName: 'Cy' }, { userId: 'u-cy' }));
    await browser('c1').send({ event: 'identify', userId: 'u-cy', email: 'thief@example.net' });

    expect(await fieldsOf('u-cy')).not.toHaveProperty('email');
    expect(await baton.profile('thief@example.net')).toBeNull();
    expect((await baton.graphql(PASSED_OVER)).passedOver.peopleWithoutAddress).toBe(1);

    await baton.track({ event: 'identify', userId: 'u-cy', email: 'cy@example.com' });
    expect((await baton.graphql(PASSED_OVER)).passedOver.peopleWithoutAddress).toBe(0);
  });

  test('adds to her cart beside a user id that Baton does not know', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    await baton.track(identify({}, { email: BO }));
    await browser('c1').send({ event: 'identify', userId: 'u-new', email: BO });
    await browser('c1').send({ event: 'cart-add', userId: 'u-new', item: { sku: 'tea' } });

    expect(await fieldsOf(BO)).toMatchObject({ cartItems: ['tea'] });
    expect(await baton.profile('u-new')).toBeNull();
  });

  test('cannot shut out a trusted event by using its message id first', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    await browser('c1').send({ event: 'view', userId: ANA.userId, messageId: 'order-2' });
    const real = { ...order({ orderId: 'A2', total: 7 }), ...ANA, messageId: 'order-2' };

    expect(await baton.track(real)).toMatchObject({ accepted: 1 });
    expect(await baton.track(real)).toMatchObject({ duplicates: 1 });
    expect(await fieldsOf(ANA.email)).toMatchObject({ totalSpent: 507 });
  });

  test('cannot push her own cookie out with others', async () => {
    const { baton, browser } = await shopWithAna({ BATON_LIMIT_IDENTIFIERS: '4' });
    await baton.track({ event: 'login', ...ANA, _uid: 'hers' });
    for (const cookie of ['c1', 'c2', 'c3']) {
      await baton.clock.advance(1_000);
      await browser(cookie).send({ event: 'view', email: ANA.email });
    }
    expect((await baton.profile(ANA.email)).fields._uid).toBe('hers');
  });
});

describe('an order that a trusted source gives', () => {
  async function shopThatSums() {
    const shop = await shopWithAna();
    await shop.baton.graphql(`mutation { createComputedField(input: {
      name: "paid", slug: "paid",
      formula: { aggregate: SUM, value: "transaction.total", filter: """FILTER event = "purchase" """ }
    }) { id } }`);
    return shop;
  }

  test('is not changed, cancelled or refunded by a browser, proven or not', async () => {
    const { baton, browser, afterRebuild } = await shopThatSums();
    for (const each of [browser('c1'), browser('c2').with(await tokenFor(baton, ANA))]) {
      await each.send(
        order({ orderId: 'A1', total: 1 }),
        order({ orderId: 'A1', cancelled: true }),
        order({ orderId: 'A1' }, 'refund'),
      );
    }
    await browser('c1').send(order({ total: 499 }, 'refund'));

    const [live, rebuilt] = await afterRebuild(ANA.email);
    expect(rebuilt).toEqual(live);
    expect(live.fields).toMatchObject({
      totalSpent: 500,
      purchaseCount: 1,
      'transaction.total': 500,
      paid: 500,
    });
    expect(live.fields).not.toHaveProperty('totalRefunded');
  });

  test('replaces what a browser said of it earlier', async () => {
    const { baton, browser, fieldsOf } = await shopThatSums();
    await baton.createAudience('big', 'FILTER paid > 1000');
    await browser('c1').send(order({ orderId: 'A2', total: 9_000 }));
    expect(await fieldsOf(ANA.email)).toMatchObject({ totalSpent: 9_500, paid: 9_500 });
    expect(await baton.size('big')).toBe(1);

    await baton.track({ ...order({ orderId: 'A2', total: 20 }), timestamp: '2020-01-01' });
    expect(await fieldsOf(ANA.email)).toMatchObject({
      totalSpent: 520,
      purchaseCount: 2,
      paid: 520,
    });
    expect(await baton.size('big')).toBe(0);
  });

  test("is not needed for a browser's own order, which no other browser can change", async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    await browser('c1').send(order({ orderId: 'A2', total: 30 }));
    await browser('c2').send(order({ orderId: 'A2', total: 1 }));
    await baton.track(order({ orderId: 'A2', total: 10 }, 'refund'));

    expect(await fieldsOf(ANA.email)).toMatchObject({ totalSpent: 530, totalRefunded: 10 });
  });
});

describe('someone whom nobody has described', () => {
  const signUp = identify(
    { firstName: 'Bo', phone: '555', consent: { email: true } },
    { email: BO },
  );

  test('is described by the first browser that does, and by no other', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    await browser('c0').send({ event: 'view', email: BO });
    await browser('c1').send(identify({ pet: 'cat' }, {}), signUp);
    await browser('c0').send(identify({ firstName: 'Locked' }, {}));
    await browser().send(identify({ firstName: 'Locked' }, { email: BO }));
    await baton.track({ event: 'open', email: BO }, { event: 'click', email: BO });
    await browser('c1').send(identify({ lastName: 'Berg' }, {}));

    expect(await fieldsOf(BO)).toMatchObject({
      firstName: 'Bo',
      lastName: 'Berg',
      pet: 'cat',
      phone: '555',
      'consent.email': true,
    });
  });

  test('is described by one request with no cookie, and not by the next', async () => {
    const { browser, fieldsOf } = await shopWithAna();
    await browser().send(signUp, identify({ lastName: 'Berg' }, { email: BO }));
    await browser().send(identify({ lastName: 'Locked' }, { email: BO }));
    expect(await fieldsOf(BO)).toMatchObject({ firstName: 'Bo', lastName: 'Berg' });
  });

  test("yields to the shop's earlier traits when a trusted event merges the two", async () => {
    const { baton, browser, afterRebuild } = await shopWithAna();
    await baton.track({ event: 'identify', userId: '7', profile: { name: 'Bo', phone: '1' } });
    baton.clock.jump(1_000);
    const email = 'bo@example.com';
    await browser('c1').send({ event: 'identify', email, profile: { name: 'Eve', phone: '2' } });
    await baton.track({ event: 'login', userId: '7', email });

    for (const { fields } of await afterRebuild('7')) {
      expect(fields).toMatchObject({ email, name: 'Bo', phone: '1' });
    }
  });

  test('keeps their sign-up once the shop names them, but for what the shop says and the phone', async () => {
    const { baton, browser, afterRebuild } = await shopWithAna();
    await browser('c1').send(signUp, identify({ pet: 'cat' }, {}));
    await baton.track({
      ...identify({ firstName: 'Bodil' }, { email: BO }),
      timestamp: '2020-01-01',
    });
    await browser('c1').send(identify({ pet: 'dog' }, {}));

    const [live, rebuilt] = await afterRebuild(BO);
    expect(rebuilt).toEqual(live);
    expect(live.fields).toMatchObject({ firstName: 'Bodil', pet: 'cat', 'consent.email': true });
    expect(live.fields).not.toHaveProperty('phone');
  });

  test('loses a made-up user id to the real pair', async () => {
    const { baton, browser, afterRebuild } = await shopWithAna();
    await browser('c1').send({
      event: 'cart-add',
      userId: 'made-up',
      email: BO,
      item: { sku: 'tea' },
    });
    await baton.track({ event: 'identify', userId: 'u-bo', email: BO });

    const [live, rebuilt] = await afterRebuild('u-bo');
    expect(rebuilt).toEqual(live);
    expect(live.fields).toMatchObject({ userId: 'u-bo', email: BO, cartItems: ['tea'] });
    expect(await baton.profile('made-up')).toBeNull();

    await baton.track({ event: 'identify', userId: 'made-up', email: 'other@example.com' });
    expect((await baton.profile('made-up')).fields).toMatchObject({ eventCount: 1 });
  });

  test('does not pass an unproven address to the user whom the shop names', async () => {
    const { baton, browser, afterRebuild, fieldsOf } = await shopWithAna();
    await browser('c1').send(signUp, { event: 'identify', userId: 'u-cy', email: BO });
    await baton.track(identify({ lastName: 'Customer' }, { userId: 'u-cy' }));

    const [live, rebuilt] = await afterRebuild('u-cy');
    expect(rebuilt).toEqual(live);
    expect(live.fields).not.toHaveProperty('email');
    // The subscriber goes on as a person of their own, whom a trusted pair can still join.
    expect(await fieldsOf(BO)).toMatchObject({ firstName: 'Bo', 'consent.email': true });
    expect(await fieldsOf(BO)).not.toHaveProperty('lastName');
    expect((await baton.graphql(PASSED_OVER)).passedOver.peopleWithoutAddress).toBe(1);

    await baton.track({ event: 'identify', userId: 'u-cy', email: BO });
    expect(await fieldsOf('u-cy')).toMatchObject({ email: BO, firstName: 'Bo' });
  });

  test('keeps the opt-out of an address that is let go', async () => {
    const { baton, browser } = await shopWithAna();
    await browser('c1').send(
      identify({ consent: { email: false } }, { userId: 'u-cy', email: BO }),
    );
    await baton.track({ event: 'login', userId: 'u-cy' }, { event: 'identify', email: BO });
    expect((await emailConsent(baton, BO)).stated).toBe(false);
  });
});

describe('unproven opt-outs', () => {
  const people = Array.from({ length: 30 }, (_, index) => `p${index}@example.com`);
  const optOut = (who: object) => identify({ consent: { email: false } }, who);

  async function shopOfThirty() {
    const shop = await shopWithAna({ BATON_TRUSTED_PROXIES: 'all' });
    await shop.baton.track(...people.map((email) => ({ event: 'identify', email })));
    await shop.baton.createAudience('out', 'FILTER AND (consent.email = false, EXISTS email)');
    return shop;
  }

  test('are marked, and stop at ten people an hour from one address', async () => {
    const { baton, browser } = await shopOfThirty();
    const reply = await browser().send(...people.map((email) => optOut({ email })));
    expect(reply).toMatchObject({ message_count: 10, rejected_count: 20 });
    expect(reply.rejected[0].reason).toContain('at most 10 people an hour');
    expect(await baton.size('out')).toBe(10);
    expect(await emailConsent(baton, people[0])).toEqual({ stated: false, optOutUnproven: true });

    // The refusal is the same for someone who does not exist.
    expect((await browser().send(optOut({ email: 'nobody@example.com' }))).rejected_count).toBe(1);
    await browser('c1', { 'x-forwarded-for': '203.0.113.9' }).send(optOut({ email: people[10] }));
    await browser('c2')
      .with(await tokenFor(baton, ANA))
      .send(optOut({}));
    expect(await emailConsent(baton, ANA.email)).toEqual({ stated: false, optOutUnproven: false });

    await baton.clock.advance(3_600_000);
    await browser().send(optOut({ email: people[11] }));
    expect(await baton.size('out')).toBe(13);
  });

  test.each(['before', 'after'])(
    'count too when a cookie opts out %s it names the person',
    async (when) => {
      const { baton, browser } = await shopOfThirty();
      const pairs = people.map((email) => [
        optOut({ _uid: email }),
        { event: 'view', email, _uid: email },
      ]);
      await browser().send(...pairs.flatMap((pair) => (when === 'before' ? pair : pair.reverse())));
      expect(await baton.size('out')).toBe(10);
    },
  );

  test("have no limit for a browser's own", async () => {
    const { browser } = await shopOfThirty();
    const reply = await browser().send(...people.map((_uid) => optOut({ _uid })));
    expect(reply.rejected_count).toBe(0);
  });
});
