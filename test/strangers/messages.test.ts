import { describe, expect, onTestFinished, test } from 'vitest';
import { HOUR, MINUTE, mail } from '../sends/shop.ts';
import { startPushService } from '../support/providers/push-service.ts';
import { ANA, shopWithAna, tokenFor } from './support.ts';

const LURE = 'Your account is locked';
const REMINDER = `{{ firstName }} [{{ cartUrl }}]{% for line in cart.items %} <{{ line.name }} {{ line.url }}>{% endfor %}`;

async function shopThatReminds(text = REMINDER, filter = 'FILTER EXISTS cartUpdated', env = {}) {
  const shop = await shopWithAna(env);
  const detail = { subject: 'Hello {{ firstName }}', text, from: 'shop@mail.example.com' };
  await shop.baton.createAudience('cart', filter);
  await shop.launch('reminder', { audience: 'cart', vehicle: { provider: 'sendgrid', detail } });

  return {
    ...shop,
    async texts(afterMs = 0) {
      await shop.baton.runJobs(afterMs);
      return shop.sendgrid.mails.map(({ content }) => content[0].value.split('\n')[0]);
    },
  };
}

const cartAdd = (item: object, returnUrl: string, more: object = {}) => ({
  event: 'cart-add',
  email: ANA.email,
  item,
  cart: { returnUrl },
  ...more,
});

describe('a message that an unproven browser sets off', () => {
  test("is in the person's own name, with trusted products and no link to another site", async () => {
    const { browser, texts, subjectsTo } = await shopThatReminds();
    const evil = 'https://evil.example/login';
    await browser('c1').send(
      cartAdd({ sku: 'tea', name: LURE, url: evil }, evil, { profile: { firstName: LURE } }),
      cartAdd({ sku: LURE, name: LURE }, evil),
    );

    expect(await texts()).toEqual(['Ana [] <Green tea https://example.com/tea>']);
    expect(subjectsTo(ANA.email)).toEqual(['Hello Ana']);
  });

  test.each([
    ['https://shop.example.com/cart?id=7', true],
    ['/cart', true],
    ['https://example.com.evil.example/cart', false],
    ['https://example.com@evil.example/cart', false],
    ['//evil.example/cart', false],
    ['/\\evil.example/cart', false],
    ['evil.example/cart', false],
    [`https://example.com/ ${LURE}`, false],
    ['https://example.com/?to=https://evil.example ok', false],
  ])("has the link %s only if it is on the sender's site", async (url, isKept) => {
    const { browser, texts } = await shopThatReminds('[{{ cartUrl }}]');
    await browser('c1').send(cartAdd({ sku: 'tea' }, url));
    expect(await texts()).toEqual([isKept ? `[${url}]` : '[]']);
  });

  test('follows the sites in the settings, which refuse a public suffix', async () => {
    const { baton, browser, texts, settings } = await shopThatReminds('[{{ cartUrl }}]');
    const sites = async () => (await baton.graphql('{ settings { sites } }')).settings.sites;
    expect(await sites()).toEqual(['127.0.0.1', 'example.com']);

    await expect(settings({ sites: ['myshopify.com'] })).rejects.toThrow('Anyone can have a site');
    await settings({ sites: ['https://Tea.myshopify.com/cart'] });
    expect(await sites()).toEqual(['tea.myshopify.com']);

    await browser('c1').send(cartAdd({ sku: 'tea' }, 'https://tea.myshopify.com/cart'));
    expect(await texts()).toEqual(['[https://tea.myshopify.com/cart]']);
  });

  test("has none of the browser's text in any field", async () => {
    const { baton, browser, texts } = await shopThatReminds(
      '{{ wished }} {{ eventCount }} {{ profile | json }}',
    );
    const formula = { aggregate: 'LATEST', value: 'item.name', filter: 'FILTER name = "wish"' };
    await baton.graphql(
      'mutation ($input: CreateComputedFieldInput!) { createComputedField(input: $input) { id } }',
      { input: { name: 'wished', formula } },
    );
    const item = { sku: 'tea', name: 'locked', category: 'locked', attr1: 'locked' };
    const lures = {
      item,
      channel: 'locked',
      sessionId: 'locked',
      campaign: { name: 'locked' },
      site: { url: 'https://locked.example/locked', device: 'locked', topics: ['locked'] },
    };
    await browser('locked').send(
      { event: 'custom', name: 'locked', email: ANA.email, ...lures },
      { event: 'custom', name: 'wish', ...lures },
      { event: 'purchase', items: [{ sku: 'locked' }], transaction: { orderId: 'locked' } },
    );
    await baton.clock.advance(1_000);
    await browser('locked').send(cartAdd(item, 'locked'));

    const [text] = await texts();
    expect(text).toMatch(/^Green tea 6 \{.*"firstName":"Ana"/);
    expect(text).not.toContain('locked');
  });

  test("has a new person's own words, and a proven browser's", async () => {
    const { baton, browser, texts } = await shopThatReminds();
    const mug = { sku: 'mug', name: 'Mug', url: 'https://example.com/mug' };
    const signUp = { email: 'bo@example.com', profile: { firstName: 'Bo' } };
    await browser('c1').send(cartAdd(mug, 'https://evil.example/', signUp));
    await baton.runJobs();
    await browser('c2')
      .with(await tokenFor(baton, ANA))
      .send(cartAdd(mug, '/cart'));

    const line = '<Mug https://example.com/mug>';
    expect(await texts()).toEqual([`Bo [] ${line}`, `Ana [/cart] ${line}`]);
  });

  test('recommends only products that a trusted source describes, and Publish says so', async () => {
    const { baton, browser, sendgrid, launch } = await shopWithAna();
    await baton.track({ event: 'view', userId: 'u-cy', item: { sku: 'pot', name: 'Pot' } });
    await browser('c1').send(
      { event: 'view', item: { sku: 'x', name: LURE } },
      { event: 'view', item: { sku: 'pot', image: '/locked.png' } },
    );
    const text = '{% for each in items %}[{{ each.title }}{{ each.image }}]{% endfor %}';
    const detail = { subject: 'Ideas', text, from: 'shop@example.com' };
    await launch('ideas', {
      vehicle: { provider: 'sendgrid', tactic: 'RECOMMEND_CONTENT', detail },
    });
    await baton.createExperience(mail('plain'));
    await baton.runJobs();

    expect(sendgrid.mails[0].content[0].value).toMatch(/^\[Pot\]\n/);
    const reach = (id) => `${id}: experience(id: "${id}") { reach { untrustedProducts } }`;
    expect(await baton.graphql(`{ ${reach('ideas')} ${reach('plain')} }`)).toEqual({
      ideas: { reach: { untrustedProducts: 1 } },
      plain: { reach: { untrustedProducts: 0 } },
    });
  });

  test.each([
    ['at once', 'FILTER EXISTS cartUpdated', 0],
    ['after a wait', 'FILTER cartUpdated < "now-1h"', HOUR + MINUTE],
  ])(
    '%s counts against the hourly ceiling, as a trusted one does not',
    async (_, filter, waitMs) => {
      const env = { BATON_LIMIT_UNTRUSTED_MAILS_PER_HOUR: '2' };
      const { baton, browser, texts } = await shopThatReminds('Hi', filter, env);
      const carts = (name: string) =>
        [1, 2, 3].map((n) => cartAdd({ sku: 'tea' }, '/', { email: `${name}${n}@example.com` }));
      await baton.track(
        ...carts('a').map(({ email }) => ({ event: 'identify', email })),
        ...carts('b'),
      );
      await browser().send(...carts('a'));

      expect(await texts(waitMs)).toHaveLength(3 + 2);
      expect(await texts(HOUR + MINUTE)).toHaveLength(3 + 3);
    },
  );
});

describe('push messages', () => {
  async function pushShop() {
    const shop = await shopWithAna();
    const service = await startPushService();
    onTestFinished(() => service.close());
    const { createConnection } = await shop.baton.graphql(`mutation {
      createConnection(input: {
        provider: "webpush", name: "Push", settings: { subject: "mailto:shop@example.com" }
      }) { settings }
    }`);
    await shop.settings({ publicFields: ['firstName'] });

    return {
      ...shop,
      /** Answers with a function that gives the titles which the browser has had. */
      async subscribe(browser, named: object = {}) {
        const pushSubscription = service.subscribe(createConnection.settings.publicKey);
        await browser.send({ event: 'identify', ...named, pushSubscription });
        const titles = () =>
          service.notifications
            .filter(({ endpoint }) => endpoint === pushSubscription.endpoint)
            .map(({ payload }) => payload.title.trim())
            .sort();
        return Object.assign(titles, { pushSubscription });
      },
      async launchPush(slug: string, filter: string, more: object = {}) {
        await shop.baton.createAudience(`for_${slug}`, filter);
        const vehicle = { provider: 'webpush', detail: { title: `${slug} {{ firstName }}` } };
        await shop.launch(slug, { audience: `for_${slug}`, vehicle, ...more });
        await shop.baton.runJobs();
      },
    };
  }

  test("a broadcast goes by each unproven browser's own view", async () => {
    const { baton, browser, subscribe } = await pushShop();
    const titles = await subscribe(browser('stranger'), { email: ANA.email });
    await baton.createAudience('prospects', 'FILTER purchaseCount < 1');

    for (const audience of ['gold', 'prospects']) {
      const variants = `[{ provider: "webpush", detail: { title: "${audience} {{ firstName }}" } }]`;
      await baton.graphql(`mutation {
        createBroadcast(input: { name: "${audience}", audience: "${audience}", variants: ${variants} }) { id }
        startBroadcast(id: "${audience}") { id }
      }`);
    }
    await baton.runJobs();
    expect(titles()).toEqual(['prospects']);
  });

  test("of a person go to her proven browser, and an unproven one's follow from its own view", async () => {
    const { baton, browser, subscribe, launchPush } = await pushShop();
    const hers = await subscribe(browser('hers').with(await tokenFor(baton, ANA)));
    const noCookie = await subscribe(browser(), { email: ANA.email });
    const namesAna = await subscribe(browser('c1'), { email: ANA.email });
    const namesNobody = await subscribe(browser('c2'), { email: 'nobody@example.com' });

    await launchPush('vip', 'FILTER plan = "gold"');
    await launchPush('first', 'FILTER purchaseCount < 1');
    await launchPush('cart', 'FILTER AND (cartUpdated < "now-1h", purchaseCount < 1)');
    for (const cookie of ['c1', 'c2']) {
      await browser(cookie).send({ event: 'cart-add', item: { sku: 'tea' } });
    }
    await baton.runJobs();
    expect(namesAna()).toEqual(['first']);

    await baton.restart();
    await baton.runJobs(HOUR + MINUTE);
    await baton.rebuild();
    await baton.runJobs(HOUR);
    expect([hers(), noCookie()]).toEqual([['vip Ana'], []]);
    expect([namesAna(), namesNobody()]).toEqual([
      ['cart', 'first'],
      ['cart', 'first'],
    ]);
  });

  test('are not repeated when a browser names someone, or is proven', async () => {
    const { baton, browser, subscribe, launchPush } = await pushShop();
    const titles = await subscribe(browser('c1'));
    await launchPush('early', 'FILTER eventCount > 0', { cap: { count: 5 } });
    await browser('c1').send({ event: 'identify', email: ANA.email });
    await launchPush('later', 'FILTER eventCount > 0', { cap: { count: 5 } });

    const { pushSubscription } = titles;
    await browser('c1')
      .with(await tokenFor(baton, ANA))
      .send({ event: 'login', pushSubscription });
    await launchPush('vip', 'FILTER plan = "gold"');
    expect(titles()).toEqual(['early', 'later', 'vip Ana']);
  });

  test('stop for every browser once the person opts out', async () => {
    const { baton, browser, subscribe, launchPush } = await pushShop();
    const titles = await subscribe(browser('c1'), { email: ANA.email });
    await baton.track({ event: 'identify', ...ANA, profile: { consent: { push: false } } });
    await launchPush('news', 'FILTER eventCount > 0');
    expect(titles()).toEqual([]);
  });
});
