import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ATTRIBUTES, EVENT_TYPES } from '../../src/domain/activity/schema.ts';
import { startBaton, TestBaton } from '../support/baton.ts';
import { fieldsOf, identify, importRows, view } from './support.ts';

const baton = new TestBaton();
beforeAll(() => baton.start());
afterAll(() => baton.dispose());

let people = 0;

/** The fields of a new person with these events. */
async function fieldsFrom(...events: object[]) {
  const userId = `person ${people++}`;
  const { rejected } = await baton.track(...events.map((event) => ({ userId, ...event })));
  expect(rejected).toEqual([]);
  return fieldsOf(baton, userId);
}

const day = (n: number) => `2027-02-${String(n).padStart(2, '0')}T00:00:00.000Z`;
const on = (n: number, event: string, more: object = {}) => ({ event, timestamp: day(n), ...more });

describe('the standard schema', () => {
  test('every type is counted, and only what a person does makes them active', async () => {
    const inactive = [];
    for (const type of EVENT_TYPES) {
      const fields = await fieldsFrom(on(1, type, { sessionId: 's' }));
      expect(fields).toMatchObject({ events: { [type]: 1 }, lastEvent: { [type]: day(1) } });
      if (!fields.lastSeen && !fields.visitCount && !fields.scoreRecency) inactive.push(type);
    }
    expect(inactive).toEqual(['open', 'bounce', 'blocked', 'sent', 'delivered']);
    expect((await fieldsFrom(on(1, 'account-delet'))).events).toEqual({ 'account-delete': 1 });
  });

  test('every attribute of every group is a field, on any type', async () => {
    const samples = { text: '007', number: 2.5, date: '2027-01-03', boolean: true, any: 5 };
    const paths = [...ATTRIBUTES].filter(
      ([path]) => !/^(timezone|transaction.currency|profile\.\w+\.)/.test(path),
    );
    const event = on(1, 'login');
    for (const [path, type] of paths) {
      const [group, key] = path.split('.');
      event[group] = key ? { ...event[group], [key]: samples[type] } : samples[type];
    }

    expect(await fieldsFrom(event)).toMatchObject(
      Object.fromEntries(
        paths.map(([path, type]) => [path.replace('profile.', ''), samples[type]]),
      ),
    );
  });

  test('a standard date may be seconds or milliseconds since 1970', async () => {
    const ms = Date.parse(day(1));
    const subscription = { startDate: ms / 1_000, endDate: String(ms) };

    expect(
      await fieldsFrom({ event: 'identify', subscription, profile: { created: ms, points: ms } }),
    ).toMatchObject({
      'subscription.startDate': day(1),
      'subscription.endDate': day(1),
      created: day(1),
      points: ms,
    });
  });

  test('an address, an organization and a location', async () => {
    const address = {
      streetAddress: '1 Main St',
      addressLocality: 'Salem',
      addressRegion: 'OR',
      postalCode: 97301,
      addressCountry: 'USA',
    };
    const location = { lat: '44.9', lon: -123 };
    expect(
      await fieldsFrom(identify({}, { address, location, organization: { name: 'Acme' } })),
    ).toMatchObject({
      'address.streetAddress': '1 Main St',
      city: 'Salem',
      region: 'OR',
      postalCode: '97301',
      country: 'US',
      location: { lat: 44.9, lon: -123 },
      'organization.name': 'Acme',
    });
  });

  test('visits, pages, devices, hours and categories', async () => {
    const fields = await fieldsFrom(
      on(1, 'view', {
        sessionId: 'a',
        site: { url: 'https://shop.example/a?q=1', device: 'mobile' },
      }),
      on(2, 'view', { sessionId: 'a', _sesstart: 1, channel: 'web', timezone: 'Asia/Tokyo' }),
      on(3, 'click', { _sesstart: '1', item: { category: 'Shoes/Running' } }),
    );
    expect(fields).toMatchObject({
      visitCount: 2,
      pageviewCount: 2,
      firstSeen: day(1),
      lastSeen: day(3),
      domains: ['shop.example'],
      paths: ['/a'],
      channels: ['web'],
      eventsByDevice: { mobile: 1 },
      eventsByHour: { 0: 2, 9: 1 },
      categories: ['Shoes', 'Shoes > Running'],
    });
  });
});

describe("a profile's own keys", () => {
  test('have the type of their value; the latest wins, and null clears', async () => {
    const fields = await fieldsFrom(
      identify({}, { plan: 'gold', gone: null }, day(2)),
      identify(
        {},
        { plan: 'free', gone: 1, tags: ['b', 'a'], sizes: { shoe: 38 }, due: '2027-05-01' },
        day(1),
      ),
    );
    expect(fields).toMatchObject({
      plan: 'gold',
      tags: ['a', 'b'],
      sizes: { shoe: 38 },
      due: '2027-05-01',
    });
    expect(fields).not.toHaveProperty('gone');
  });

  test('of undated events in one batch, the last wins', async () => {
    expect((await fieldsFrom(identify({}, { plan: 'z' }), identify({}, { plan: 'a' }))).plan).toBe(
      'a',
    );
  });

  test('keep their prefix where they would hide a built-in field', async () => {
    const profile = { totalSpent: 9, email: 'x@example.com', location: 'the north' };
    const fields = await fieldsFrom(identify({}, profile));
    for (const [key, value] of Object.entries(profile)) {
      expect([fields[key], fields[`profile.${key}`]]).toEqual([undefined, value]);
    }
  });

  test('may be __proto__ or constructor', async () => {
    const profile = '{"__proto__":{"admin":true},"constructor":"c"}';
    const body = `{"event":"identify","userId":"odd","profile":${profile},"toString":1}`;
    await baton.fetch('/collect/json/a', { method: 'POST', body });

    const fields = Object.entries(await fieldsOf(baton, 'odd'));
    expect(fields).toContainEqual(['__proto__', { admin: true }]);
    expect(fields).toContainEqual(['constructor', 'c']);
    expect(fields).toContainEqual(['toString', 1]);
    expect({}).not.toHaveProperty('admin');
  });
});

describe('time', () => {
  test("a zoneless time is in the event's zone, and one far ahead is the arrival", async () => {
    const seen = async (timestamp, timezone?) =>
      (await fieldsFrom({ event: 'view', timestamp, timezone })).lastSeen;

    expect(await seen('2027-01-15 09:00', 'America/New_York')).toBe('2027-01-15T14:00:00.000Z');
    expect(await seen(1_800_000_000)).toBe('2027-01-15T08:00:00.000Z');
    expect(await seen('2027-03-01T12:05:00Z')).toBe('2027-03-01T12:05:00.000Z');
    expect(await seen('2027-03-01T12:05:01Z')).toBe('2027-03-01T12:00:00.000Z');
  });

  test('an undated imported row is no activity', async () => {
    await importRows(baton, { event: 'purchase', userId: 'old', transaction: { total: 5 } });
    const fields = await fieldsOf(baton, 'old');
    expect([fields.totalSpent, fields.lastSeen, fields.lastPurchase]).toEqual([
      5,
      undefined,
      undefined,
    ]);
  });
});

describe('orders', () => {
  const line = (n: number, transaction: object, item?: object) =>
    on(n, 'purchase', { transaction, item });

  test('count once per id, by their total or else their items, and add up exactly', async () => {
    const fields = await fieldsFrom(
      line(1, { orderId: 'A', total: 0.1 }, { sku: 'a', value: 50 }),
      line(2, { orderId: 'A', total: 0.1 }, { sku: 'b', value: 50 }),
      line(3, { orderId: 'B' }, { sku: 'c', value: 0.07, quantity: 3 }),
      line(3, { orderId: 'B' }, { sku: 'a', value: 1.1 }),
      line(4, { total: 0.2 }),
      line(5, { total: 0.2 }),
      line(6, { orderId: 'C', total: 99 }, { sku: 'never' }),
      line(7, { orderId: 'C', cancelled: true }),
      on(8, 'refund', { transaction: { orderId: 'A' } }),
      on(8, 'refund', { transaction: { orderId: 'B', total: -0.2 } }),
    );
    expect(fields).toMatchObject({
      purchaseCount: 4,
      totalSpent: 1.81,
      totalRefunded: 0.3,
      firstPurchase: day(1),
      lastPurchase: day(5),
      purchasedSkus: ['a', 'b', 'c'],
    });
  });

  test('the cart is what was left in it after the latest purchase', async () => {
    const item = (sku: string, quantity?: number) => ({ item: { sku, value: 2, quantity } });
    const fields = await fieldsFrom(
      on(1, 'cart-add', item('bought')),
      on(3, 'cart-add', item('tea', 3)),
      on(2, 'purchase'),
      on(4, 'cart-add', { ...item('cup', 2), cart: { returnUrl: '/cart' } }),
      on(5, 'cart-remove', item('tea', 1)),
      on(6, 'cart-remove', item('cup')),
    );
    expect(fields).toMatchObject({
      cartItems: ['tea'],
      cartValue: 4,
      cartUrl: '/cart',
      cartUpdated: day(6),
    });
    expect(await fieldsFrom(on(1, 'cart-add', item('tea')), on(2, 'purchase'))).not.toHaveProperty(
      'cartItems',
    );
  });
});

describe('scores and affinities', () => {
  const daysAgo = (days: number) => new Date(Date.UTC(2027, 2, 1 - days, 11)).toISOString();
  const visits = (userId: string, days: number[], each: number) =>
    days.flatMap((ago) => Array(each).fill(view({ userId }, daysAgo(ago))));

  test('follow their formulas', async () => {
    const site = { topics: 'tea, travel' };
    expect(
      await fieldsFrom(
        { event: 'view', timestamp: daysAgo(14), site },
        { event: 'click', timestamp: daysAgo(14) },
        { event: 'click', timestamp: daysAgo(14) },
        { event: 'purchase', timestamp: daysAgo(30), item: { category: 'tea' } },
      ),
    ).toMatchObject({
      scoreQuantity: 30, // ln 5 / ln 201
      scoreFrequency: 26, // √(2 / 30)
      scoreRecency: 50, // one half-life
      scoreIntensity: 23, // ln 2 / ln 20
      scoreMomentum: 17, // ln(1 + 3/4 + 0.05) / ln 31
      affinities: { travel: 0.154, tea: 0.402 }, // 1 − 2^(−w/3), for w = 0.72 and 0.72 + 1.5
    });
  });

  test('put each kind of person in one tier, and move them down as time passes', async () => {
    const shop = await startBaton();
    await shop.track(
      ...visits('regular', [1, 3, 5, 8, 12, 15, 20, 25], 3),
      ...visits('casual', [2, 40], 1),
      ...visits('lapsed', [100, 110, 120], 4),
      ...visits('passer-by', [100], 3),
      ...visits('newcomer', [1], 9),
    );
    const tiers = async () => {
      const found = {};
      for (const tier of ['new', 'power', 'active', 'inactive', 'dormant']) {
        const query = `{ audience(id: "smt_${tier}") { members { nodes { fields } } } }`;
        const { nodes } = (await shop.graphql(query)).audience.members;
        found[tier] = nodes.map(({ fields }) => fields.userId).join();
      }
      return found;
    };

    expect(await tiers()).toEqual({
      new: 'newcomer',
      power: 'regular',
      active: 'casual',
      inactive: 'lapsed',
      dormant: 'passer-by',
    });
    await shop.clock.moveTo('2027-07-01T12:00:00Z');
    expect(await tiers()).toMatchObject({
      inactive: 'regular,lapsed,newcomer',
      dormant: 'casual,passer-by',
    });
  });
});
