import Rudder from '@rudderstack/rudder-sdk-node';
import { Analytics } from '@segment/analytics-node';
import { expect, test } from 'vitest';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import { TestClock } from '../support/clock.ts';

const CLIENTS = {
  Segment(host: string, writeKey: string) {
    const client = new Analytics({ host, writeKey });
    return { client, flush: () => client.closeAndFlush() };
  },
  RudderStack(dataPlaneUrl: string, writeKey: string) {
    const client = new Rudder(writeKey, { dataPlaneUrl });
    return { client, flush: () => client.flush() };
  },
};

async function call(client, path: string, body: object, headers = {}) {
  const response = await client.fetch(path, {
    method: 'POST',
    body: JSON.stringify(body),
    headers,
  });
  return { status: response.status, ...(await response.json()) };
}

test.for(Object.keys(CLIENTS))("%s's client, with only its host and key changed", async (name) => {
  const baton = await startBaton({ clock: new TestClock(new Date().toISOString()) });
  const { client, flush } = CLIENTS[name](baton.url, (await baton.as('INGEST')).key);

  let second = 0;
  const send = (method: string, message: object) => {
    const timestamp = new Date(Date.UTC(2025, 0, 1, 12, 0, second++));
    client[method]({ userId: 'ana', timestamp, ...message });
  };
  const track = (event: string, properties = {}) => send('track', { event, properties });
  const tea = { product_id: 7, sku: 'tea', category: 'Drinks', price: 4.1, quantity: 3 };
  const cup = { sku: 'cup', price: 9 };

  send('page', {
    userId: undefined,
    anonymousId: 'c1',
    name: 'Home',
    properties: { url: 'https://shop.example/home', referrer: 'https://news.example/a' },
    context: { campaign: { source: 'mail' }, locale: 'nb-NO', timezone: 'Europe/Oslo' },
  });
  send('alias', { previousId: 'c1' });
  send('identify', {
    traits: {
      email: 'Ana@Example.com',
      first_name: 'Ana',
      title: 'Chef',
      plan: 'gold',
      address: { city: 'Oslo', country: 'Norway', postalCode: '0150' },
    },
  });
  send('group', { groupId: 42, traits: { name: 'Kitchen AS' } });
  send('screen', { name: 'Basket' });
  track('Signed Up');
  track('Product Added', tea);
  track('Order Completed', { order_id: 'A', total: 15.3, revenue: 12.3, products: [tea] });
  track('Order Completed', { order_id: 'B', products: [cup] });
  track('Order Refunded', { order_id: 'B' });
  track('Product Added', cup);
  track('Product Added', tea);
  track('Product Removed', { ...tea, quantity: 1 });
  track('Video Played', { seconds: 30 });
  await flush();

  expect((await baton.profile('ana@example.com')).fields).toMatchObject({
    userId: 'ana',
    _uid: 'c1',
    eventCount: 14,
    firstSeen: '2025-01-01T12:00:00.000Z',
    firstName: 'Ana',
    jobTitle: 'Chef',
    plan: 'gold',
    country: 'NO',
    postalCode: '0150',
    timezone: 'Europe/Oslo',
    'organization.identifier': '42',
    'organization.name': 'Kitchen AS',
    'campaign.source': 'mail',
    'site.referralDomain': 'news.example',
    paths: ['/home'],
    pageviewCount: 2,
    purchaseCount: 2,
    totalSpent: 24.3,
    totalRefunded: 9,
    purchasedSkus: ['cup', 'tea'],
    cartItems: ['cup', 'tea'],
    cartValue: 17.2,
    events: { register: 1, 'Video Played': 1 },
  });
});

test('a batch keeps its good calls, names the bad, and counts a resend once', async () => {
  const baton = await startBaton();
  const batch = [
    { type: 'track', event: 'A', userId: 'ana', messageId: '1' },
    { type: 'track', userId: 'ana' },
    { type: 'track', event: 'B' },
    { type: 'wave', userId: 'ana' },
    null,
  ];
  const send = () => call(baton.withKey(undefined), '/v1/batch', { batch, writeKey: WRITE_KEY });

  const { status, accepted, rejected } = await send();
  expect([status, accepted, rejected.map(({ index }) => index)]).toEqual([200, 1, [1, 2, 3, 4]]);
  expect(await send()).toMatchObject({ accepted: 0, duplicates: 1 });
  expect((await call(baton, '/v1/batch', { batch: {} })).status).toBe(400);

  const wrongKey = { authorization: `Basic ${btoa('wrong:')}` };
  expect((await call(baton, '/v1/batch', { batch }, wrongKey)).status).toBe(401);
});

test('a clock is corrected only when it is over a minute out', async () => {
  const baton = await startBaton();
  const at = (time: string) => `2027-03-01T${time}.000Z`;

  for (const [userId, times, expected] of [
    ['slow', { timestamp: at('10:59:50'), sentAt: at('11:00:00') }, '11:59:50'],
    ['fast', { originalTimestamp: at('13:59:50'), sentAt: at('14:00:00') }, '11:59:50'],
    ['near', { timestamp: at('11:59:00'), sentAt: at('11:59:10') }, '11:59:00'],
    [
      'zoneless',
      {
        timestamp: '2027-03-01T09:00:00',
        sentAt: at('11:30:00'),
        context: { timezone: 'Europe/Oslo' },
      },
      '08:00:00',
    ],
    ['unsent', { timestamp: at('09:00:00') }, '09:00:00'],
    [
      'stated',
      { timestamp: at('08:00:00'), originalTimestamp: at('11:00:00'), sentAt: at('11:00:00') },
      '08:00:00',
    ],
  ] as const) {
    await call(baton, '/v1/t', { event: 'A', userId, ...times });
    expect((await baton.profile(userId)).fields.lastSeen, userId).toBe(at(expected));
  }
});

test.for(['/v1/import', '/v1/import/', '/beacon/v1/batch'])(
  '%s takes a batch, and holds a public key to what it can prove',
  async (path) => {
    const baton = await startBaton({ env: { BATON_LIMIT_PUBLIC_EVENTS: '2' } });
    const naming = (firstName: string) => ({
      type: 'identify',
      userId: 'ana',
      traits: { firstName },
    });
    const basic = { authorization: `Basic ${btoa(`${(await baton.as('INGEST')).key}:`)}` };
    const asPublic = (batch) =>
      call(baton.withKey(undefined), `${path}?writeKey=${WRITE_KEY}`, { batch });

    expect(await call(baton, path, { batch: [naming('Ana')] }, basic)).toMatchObject({
      accepted: 1,
    });
    baton.clock.jump(1_000);
    expect(await asPublic([naming('Mallory')])).toMatchObject({ status: 200 });
    expect(await asPublic(['A', 'B', 'C'].map(naming))).toMatchObject({
      error: { limit: 'publicEvents' },
    });
    expect((await baton.profile('ana')).fields).toMatchObject({ firstName: 'Ana', eventCount: 2 });
  },
);

test('a call that is not active leaves the person as they were, and traits are read in any case', async () => {
  const baton = await startBaton();
  await call(baton, '/v1/identify', {
    userId: 'ana',
    traits: {
      firstname: 'Ana',
      LastName: 'Berg',
      anonymousId: 'c1',
      address: { postal_code: '0150' },
    },
    context: { active: false },
  });

  const { fields } = await baton.profile('ana');
  expect(fields).toMatchObject({ firstName: 'Ana', lastName: 'Berg', postalCode: '0150' });
  for (const name of ['lastSeen', 'firstname', 'LastName', 'anonymousId']) {
    expect(fields).not.toHaveProperty(name);
  }

  await call(baton, '/v1/track', { userId: 'ana', event: 'A', context: { active: true } });
  expect((await baton.profile('ana')).fields).toHaveProperty('lastSeen');
});

test("the mobile clients' settings lead to Baton's public address, for a good key", async () => {
  const baton = await startBaton({ env: { BATON_PUBLIC_URL: 'https://cdp.example.com/baton' } });
  const get = (path: string, headers = {}) => baton.withKey(undefined).fetch(path, { headers });
  const basic = (key: string) => ({ authorization: `Basic ${btoa(`${key}:`)}` });

  expect(await (await get(`/v1/projects/${WRITE_KEY}/settings`)).json()).toMatchObject({
    integrations: { 'Segment.io': { apiKey: WRITE_KEY, apiHost: 'cdp.example.com/baton/v1' } },
    metrics: { sampleRate: 0 },
  });
  expect(await (await get('/sourceConfig?p=android&v=1', basic(WRITE_KEY))).json()).toMatchObject({
    source: { writeKey: WRITE_KEY, enabled: true, destinations: [] },
  });
  expect((await get('/v1/projects/wrong/settings')).status).toBe(401);
  expect((await get('/sourceConfig', basic('wrong'))).status).toBe(401);
});
