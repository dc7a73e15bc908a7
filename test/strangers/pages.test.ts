import { gzipSync } from 'node:zlib';
import { SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { eventsWith } from '../people/support.ts';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import { ANA, browserOf, SECRET, shopWithAna, tokenFor } from './support.ts';

const widget = (slug: string, audience: string, body: string, more: object = {}) => ({
  name: slug,
  slug,
  audience,
  vehicle: { provider: 'web', detail: { headline: slug, body } },
  ...more,
});

async function shopWithCode() {
  const shop = await shopWithAna();
  await shop.settings({ publicFields: ['firstName', 'totalSpent', 'pageviewCount', 'cartUrl'] });
  await shop.baton.createExperience(widget('vip', 'gold', 'VIP-20 for {{ firstName }}'));
  await shop.baton.createExperience(widget('hello', 'all', 'Hello', { cap: { count: 1 } }));
  await shop.baton.publish('vip', 'hello');
  return shop;
}

const slugsOn = (page) => page.experiences.map(({ experience_slug }) => experience_slug).sort();

describe('an unproven browser', () => {
  test.each([{ userId: ANA.userId }, { email: ANA.email }])(
    'that names %o gets what it would if there were no such person',
    async (who) => {
      const { baton, browser } = await shopWithCode();
      await baton.decide(ANA.email, { limit: 5 });
      const nobody = Object.fromEntries(Object.keys(who).map((kind) => [kind, 'no@example.com']));

      const visit = async (cookie: string, named: object) => {
        const visitor = browser(cookie);
        await visitor.send({ event: 'view' });
        const reply = await visitor.send({ event: 'view', ...named, profile: { firstName: 'Me' } });
        const seen = [reply, await visitor.page(), await visitor.claim('vip')];
        const claims = [await visitor.claim('hello'), await visitor.claim('hello')];
        await baton.restart();
        return [...seen, claims.map(Boolean), await visitor.page()];
      };

      const ofAna = await visit('c1', who);
      expect(ofAna).toEqual(await visit('c2', nobody));
      const [, page, vip, claims, later] = ofAna;
      expect(page.user).toMatchObject({ firstName: 'Me', pageviewCount: 2 });
      expect([slugsOn(page), vip, claims, slugsOn(later)]).toEqual([
        ['hello'],
        null,
        [true, false],
        [],
      ]);
    },
  );

  test('keeps its caps when it names someone', async () => {
    const { browser } = await shopWithCode();
    expect(await browser('c1').claim('hello')).not.toBeNull();
    await browser('c1').send({ event: 'identify', email: ANA.email });
    expect(await browser('c1').claim('hello')).toBeNull();
  });

  test("gets no more through the shop's server, unless a trusted event tied its cookie", async () => {
    const { baton, browser } = await shopWithCode();
    await browser('c1').send({ event: 'identify', email: ANA.email });
    expect(await baton.decide({ key: '_uid', value: 'c1' }, { limit: 5 })).toEqual(['hello']);

    await baton.track({ event: 'login', userId: ANA.userId, _uid: 'c1' });
    expect(await baton.decide({ key: '_uid', value: 'c1' }, { limit: 5 })).toEqual(['vip']);
    expect((await browser('c1').page()).segments).not.toContain('gold');
  });

  test('loses its view when the person is erased', async () => {
    const { baton, browser } = await shopWithCode();
    await browser('c1').send({
      event: 'identify',
      email: ANA.email,
      profile: { firstName: 'Annie' },
    });
    expect((await browser('c1').page()).user.firstName).toBe('Annie');

    await baton.graphql(
      `mutation { eraseProfile(identity: { key: "email", value: "${ANA.email}" }) { id } }`,
    );
    expect((await browser('c1').page()).user).toEqual({ segments: [] });
    expect(await eventsWith(baton, 'Annie')).toEqual([]);
    expect((await baton.graphql('{ passedOver { recent { at } } }')).passedOver.recent).toEqual([]);
    // Nor does a refusal tell of the erasure.
    const old = { event: 'view', email: ANA.email, timestamp: '2020-01-01' };
    expect(await browser('c2').send(old)).toMatchObject({ message_count: 1, rejected_count: 0 });
    expect(await baton.profile(ANA.email)).toBeNull();
  });

  test("puts no link to another site in the person's widget", async () => {
    const { baton, browser } = await shopWithCode();
    await baton.createExperience(widget('back', 'gold', 'Back to [{{ cartUrl }}]'));
    await baton.publish('back');
    const ana = browser('hers').with(await tokenFor(baton, ANA));
    const bodyAfter = async (returnUrl: string) => {
      await baton.clock.advance(1_000);
      await browser('c1').send({ event: 'cart-add', email: ANA.email, cart: { returnUrl } });
      return (await ana.claim('back')).content.body;
    };

    expect(await bodyAfter('https://evil.example/cart')).toBe('Back to []');
    expect((await ana.page()).user).not.toHaveProperty('cartUrl');
    expect(await bodyAfter('/cart')).toBe('Back to [/cart]');
  });
});

describe('an identity token', () => {
  test('shows a browser its person, for that request alone', async () => {
    const { baton, browser } = await shopWithCode();
    for (const claims of [ANA, { userId: ANA.userId }, { email: 'Ana@Example.com' }]) {
      const page = await browser('c1')
        .with(await tokenFor(baton, claims))
        .page();
      expect(page.user).toMatchObject({ firstName: 'Ana', totalSpent: 500 });
    }

    const ana = browser('c1').with(await tokenFor(baton, ANA));
    await ana.send({ event: 'view' });
    expect((await ana.claim('vip')).content.body).toBe('VIP-20 for Ana');
    expect(slugsOn(await browser('c1').page())).toEqual(['hello']);
  });

  test('lets a public route name its own person, and nobody else', async () => {
    const { baton } = await shopWithCode();
    const headers = { 'identity-token': await tokenFor(baton, { userId: ANA.userId }) };
    const ask = (path: string) =>
      fetch(`${baton.url}/api/personalize/shop/user/${path}`, { headers });

    expect((await (await ask('userId/u-ana')).json()).data.user.firstName).toBe('Ana');
    expect((await ask(`email/${ANA.email}`)).status).toBe(403);
    expect((await ask('userId/u-bo')).status).toBe(403);
  });

  test('sets traits and lifts an opt-out, on every route, and is never stored', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    const identityToken = await tokenFor(baton, ANA);
    const post = (path: string, body: object, headers = {}) =>
      baton.withKey(WRITE_KEY).fetch(path, { method: 'POST', body: JSON.stringify(body), headers });

    await baton.track({ event: 'identify', ...ANA, profile: { consent: { email: false } } });
    await baton.clock.advance(1_000);
    await browser('c1').send({
      event: 'identify',
      identityToken,
      a: 1,
      profile: { consent: { email: true } },
    });
    await fetch(`${baton.url}/c/shop?event=identify&b=yes&identityToken=${identityToken}`);
    await post('/collect/json', { event: 'identify', identityToken, c: 1 });
    await post('/collect/bulk', [{ event: 'identify', d: 1 }], { 'identity-token': identityToken });
    await post('/v1/identify', { userId: ANA.userId, traits: { e: 1, identityToken } });
    await post('/v1/i', { anonymousId: 'c1', traits: { f: 1 }, context: { identityToken } });
    await post(
      '/v1/batch',
      { batch: [{ type: 'identify', userId: ANA.userId, traits: { g: 1 } }] },
      { 'identity-token': identityToken },
    );
    await baton.track({ event: 'view', ...ANA, identityToken });

    const fields = await fieldsOf(ANA.email);
    expect([...'abcdefg'].filter((name) => name in fields)).toEqual([...'abcdefg']);
    expect(fields['consent.email']).toBe(true);
    expect(await eventsWith(baton, identityToken)).toEqual([]);
  });

  test('proves only the identifiers in it', async () => {
    const { baton, browser, fieldsOf } = await shopWithAna();
    const bo = browser('c1').with(await tokenFor(baton, { email: 'bo@example.com' }));
    const profile = { firstName: 'Bo' };
    await bo.send({ event: 'identify', userId: ANA.userId, email: 'bo@example.com', profile });
    await bo.send({ event: 'identify', email: ANA.email, profile });

    expect(await fieldsOf(ANA.userId)).toMatchObject({ firstName: 'Ana', email: ANA.email });
    expect(await fieldsOf('bo@example.com')).toMatchObject(profile);
    expect(await fieldsOf('bo@example.com')).not.toHaveProperty('userId');
  });

  test('that is bad leaves the request unproven, and the reply says why', async () => {
    const { baton, browser, fieldsOf } = await shopWithCode();
    const key = new TextEncoder().encode(SECRET);
    const exp = baton.clock.now() / 1000 + 60;
    const tokens = {
      'has expired': await tokenFor(baton, ANA, { lifeMs: -1_000 }),
      'was signed with another secret': await tokenFor(baton, ANA, { secret: 'another' }),
      'must be signed with HS256': new UnsecuredJWT({ sub: ANA.userId, exp }).encode(),
      'has a missing or wrong "exp"': await new SignJWT({ sub: ANA.userId })
        .setProtectedHeader({ alg: 'HS256' })
        .sign(key),
      'has no usable "sub" or "email"': await tokenFor(baton, { userId: 'undefined' }),
      'is not a JWT': 'nonsense',
    };

    for (const [why, identityToken] of Object.entries(tokens)) {
      const identity_error = `The identity token ${why}.`;
      const event = { event: 'identify', ...ANA, identityToken, profile: { firstName: 'X' } };
      expect(await browser('c1').send(event)).toMatchObject({ message_count: 1, identity_error });
      const page = await browser('c1').with(identityToken).page();
      expect([page.identity_error, slugsOn(page)]).toEqual([identity_error, ['hello']]);
    }
    expect(await fieldsOf(ANA.email)).toMatchObject({ firstName: 'Ana' });
  });

  test('is signed with a generated secret that lasts until an admin rotates it', async () => {
    const baton = await startBaton();
    const secretNow = async () =>
      (await baton.graphql('{ identitySecret { value } }')).identitySecret.value;
    const errorWith = async (secret: string) =>
      (
        await browserOf(baton, 'c1')
          .with(await tokenFor(baton, ANA, { secret }))
          .page()
      ).identity_error;

    const first = await secretNow();
    await baton.rebuild();
    expect(await errorWith(first)).toBeUndefined();

    const { rotateIdentitySecret } = await baton.graphql(
      'mutation { rotateIdentitySecret { value } }',
    );
    expect(await errorWith(first)).toContain('another secret');
    expect(await errorWith(rotateIdentitySecret.value)).toBeUndefined();
    expect(await eventsWith(baton, await secretNow())).toEqual([]);
  });

  test('has a secret that the API cannot change, if the operator gave it', async () => {
    const { baton } = await shopWithAna();
    const { message } = await baton.refusal('mutation { rotateIdentitySecret { value } }');
    expect(message).toContain('BATON_IDENTITY_SECRET');
  });
});

describe('a public request', () => {
  const view = { event: 'view', _uid: 'c1' };
  const page = { type: 'page', anonymousId: 'c1' };

  test.each([
    ['/c/shop', (count) => Array(count).fill(view)],
    ['/collect/json', (count) => Array(count).fill(view)],
    ['/collect/bulk', (count) => Array(count).fill(view)],
    ['/v1/batch', (count) => ({ batch: Array(count).fill(page) })],
  ])('to %s over the limit on events stores none', async (path, bodyOf) => {
    const baton = await startBaton({ env: { BATON_LIMIT_PUBLIC_EVENTS: '1200' } });
    const post = (count: number) =>
      baton.withKey(WRITE_KEY).fetch(path, { method: 'POST', body: JSON.stringify(bodyOf(count)) });

    const refused = await post(1_201);
    expect([refused.status, await baton.size('all')]).toEqual([413, 0]);
    expect(await refused.text()).toContain('at most 1200 events');
    expect([(await post(1_200)).status, await baton.size('all')]).toEqual([200, 1]);
  });

  test('that inflates to millions of events gets a short refusal', async () => {
    const baton = await startBaton();
    const body = gzipSync(`[${'1,'.repeat(2_500_000)}1]`);
    const headers = { 'content-encoding': 'gzip' };
    const reply = await fetch(`${baton.url}/c/shop`, { method: 'POST', body, headers });
    expect([reply.status, (await reply.json()).limit]).toEqual([413, 'publicEvents']);
  });

  test('is told of its first thousand refusals, and the number of them all', async () => {
    const baton = await startBaton();
    const reply = await browserOf(baton).send(...Array(1_500).fill({ event: 'view' }));
    expect([reply.rejected.length, reply.rejected_count]).toEqual([1_000, 1_500]);
  });
});
