// Ways round the rules that take two steps, or many identifiers.
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launch, web } from '../decisions/support.ts';
import { erase, split } from '../profiles/support.ts';
import { WRITE_KEY } from '../support/baton.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { createExport, settle } from '../support/syncing.ts';
import { ANA, shopWithAna, tokenFor } from './support.ts';

const nameHer = { event: 'view', email: ANA.email };
const refusal = { event: 'identify', profile: { consent: { email: false } } };

test('what a browser did before it named her counts no more than it would afterwards', async () => {
  const { baton, browser, fieldsOf } = await shopWithAna();
  await baton.graphql(`mutation { createComputedField(input: {
    name: "tier", formula: { aggregate: LATEST, value: "profile.plan", valueType: text }
  }) { id } }`);
  await baton.clock.advance(1_000);
  await browser('c1').send(
    { event: 'refund', transaction: { total: 400 } },
    { event: 'identify', profile: { plan: 'free' } },
    { event: 'view' },
  );
  await browser('c1').send(nameHer);

  const fields = await fieldsOf(ANA.email);
  expect(fields).toMatchObject({ totalSpent: 500, plan: 'gold', tier: 'gold', pageviewCount: 2 });
  expect(fields).not.toHaveProperty('totalRefunded');

  await baton.track({ event: 'identify', userId: ANA.userId, username: 'ana', passive: true });
  await split(baton, { key: 'username', value: 'ana' });
  expect(await fieldsOf(ANA.email)).toMatchObject({ totalSpent: 500, tier: 'gold' });
});

test('a negative order takes nothing from what she has spent', async () => {
  const { browser, fieldsOf } = await shopWithAna();
  const purchase = { event: 'purchase', email: ANA.email };
  await browser('c1').send(
    { ...purchase, transaction: { total: -100 } },
    { ...purchase, transaction: { orderId: 'B1', total: -100 } },
    { ...purchase, transaction: { orderId: 'B2' }, item: { sku: 'tea', value: -100 } },
    { ...purchase, item: { sku: 'tea', value: 100, quantity: -1 } },
  );
  expect(await fieldsOf(ANA.email)).toMatchObject({ totalSpent: 500, netSpent: 500 });
});

test.each(['before', 'after'])(
  'a browser that is held out %s it names her does not choose her arm',
  async (when) => {
    const { baton, browser } = await shopWithAna();
    const campaign = { holdoutPercent: 50 };
    await launch(baton, 'spring', [{ experiences: [web('hello')] }], campaign);
    const isHeldOut = async () =>
      (await baton.profile(ANA.email)).audiences.some(({ slug }) => slug === 'spring_holdout');
    const herArm = await isHeldOut();

    const browsers = Array.from({ length: 30 }, (_, n) => browser(`c${n}`));
    const pages = await Promise.all(browsers.map((each) => each.page()));
    const other = browsers[pages.findIndex(({ withheld }) => withheld.length > 0 !== herArm)];
    if (when === 'before') await other.claim('hello');
    await other.send(nameHer);
    await other.claim('hello');

    expect(await isHeldOut()).toBe(herArm);
    await baton.rebuild();
    expect(await isHeldOut()).toBe(herArm);
  },
);

test.each([
  ['addresses', (n: number) => ({ userId: 'one', email: `p${n}@example.com` })],
  ['user ids', (n: number) => ({ userId: `${n}`, email: 'one@example.com' })],
])('%s that Baton does not know yet count against the limit on opt-outs', async (_, named) => {
  const { browser } = await shopWithAna();
  const events = Array.from({ length: 50 }, (_, n) => ({ ...refusal, ...named(n) }));
  expect(await browser().send(...events)).toMatchObject({ message_count: 10, rejected_count: 40 });
});

test('naming someone who was erased does not let an old list describe them again', async () => {
  const { baton, browser, fieldsOf, startImport } = await shopWithAna();
  await erase(baton, ANA.email);
  await baton.clock.advance(1_000);
  await browser('c1').send(nameHer);

  const list = await startImport();
  await list.rows({ event: 'identify', email: ANA.email, profile: { firstName: 'Ana' } });
  expect(await fieldsOf(ANA.email)).not.toHaveProperty('firstName');
  await list.rows({ ...refusal, email: ANA.email });
  expect((await fieldsOf(ANA.email))['consent.email']).toBe(false);
});

test('a view stops growing after 50 identifiers, whether or not their people exist', async () => {
  const { baton, browser, settings } = await shopWithAna();
  await settings({ publicFields: ['pageviewCount'] });

  for (const email of [ANA.email, 'nobody@example.com']) {
    const visitor = browser(email);
    const others = Array.from({ length: 60 }, (_, n) => ({ userId: `${email}-${n}` }));
    const named = [{ email }, ...others, { email }, {}];
    await visitor.send(...named.map((who) => ({ event: 'view', ...who })));
    expect((await visitor.page()).user.pageviewCount).toBe(51);
  }
  await baton.rebuild();
  expect((await browser(ANA.email).page()).user.pageviewCount).toBe(51);
});

describe.each([
  ['an address', { email: 'vera@example.com' }, { userId: 'mallory' }],
  ['a user id', { userId: 'vera' }, { email: 'mallory@example.com' }],
])('a customer who has only %s', (_, vera, mallory) => {
  const [veraId, malloryId] = [vera, mallory].map((who) => Object.values(who)[0]);
  const purchase = { event: 'purchase', ...vera, transaction: { total: 500 } };

  async function expectTwoPeople({ afterRebuild, fieldsOf }) {
    const [live, rebuilt] = await afterRebuild(malloryId);
    expect(rebuilt).toEqual(live);
    expect(live.fields).not.toHaveProperty('totalSpent');
    expect(await fieldsOf(veraId)).toMatchObject({ totalSpent: 500 });
  }

  test.each(['a token', 'the shop'])('is not taken over at a sign-in by %s', async (by) => {
    for (const namesHerFirst of [false, true]) {
      const shop = await shopWithAna();
      const { baton, browser } = shop;
      if (!namesHerFirst) await baton.track(purchase);
      await browser('c1').send({ event: 'identify', ...vera, profile: { firstName: 'M' } });
      if (namesHerFirst) await baton.track(purchase);

      const signedIn = browser('c1').with(await tokenFor(baton, mallory));
      if (by === 'a token') await signedIn.send({ event: 'login' });
      else await baton.track({ event: 'login', ...mallory, _uid: 'c1' });
      await expectTwoPeople(shop);
    }
  });

  test('is not joined to a token by her cookie', async () => {
    const shop = await shopWithAna();
    await shop.baton.track({ ...purchase, _uid: 'c1' });
    const signedIn = shop.browser('c1').with(await tokenFor(shop.baton, mallory));
    await signedIn.send({ event: 'login' });
    await expectTwoPeople(shop);
  });
});

test("a message id tells a browser nothing of others' events", async () => {
  const { baton, browser } = await shopWithAna();
  await baton.track({ ...nameHer, messageId: 'order-1' });
  await browser('hers').send({ ...nameHer, messageId: 'order-2' });

  const probes = ['order-1', 'order-2'].map((messageId) => ({ ...nameHer, messageId }));
  expect(await browser('c1').send(...probes)).toMatchObject({ duplicate_count: 0 });
  expect(await browser('c1').send(...probes)).toMatchObject({ duplicate_count: 2 });
});

test("an export's fields hold none of a stranger's words", async () => {
  const { baton, browser } = await shopWithAna();
  const webhook = await startWebhook({ now: () => baton.clock.now() });
  onTestFinished(() => webhook.close());
  await baton.createConnection('webhook', webhook.settings);
  await baton.clock.advance(1_000);
  await browser('c1').send({
    ...nameHer,
    event: 'cart-add',
    item: { sku: 'x', name: 'Your account is locked', value: 5 },
    cart: { returnUrl: 'https://example.com/"https://evil.example/' },
  });

  const fields = ['cartUrl', 'item.name', 'cartValue', 'plan'];
  await createExport(baton, 'webhook', { mapping: fields.map((field) => ({ field })) });
  await settle(baton);
  expect(webhook.events.map(({ data }) => data.fields)).toEqual([
    { 'item.name': 'Green tea', cartValue: 5, plan: 'gold' },
  ]);
});

test('a public upload of one endless row is refused', async () => {
  const { baton } = await shopWithAna();
  const response = await baton.withKey(WRITE_KEY).fetch('/collect/bulk/shop', {
    method: 'POST',
    headers: { 'content-encoding': 'gzip' },
    body: gzipSync(`[${'1,'.repeat(100_000)}1]`),
  });
  expect((await response.json()).message).toContain('at most 5000 columns');
});
