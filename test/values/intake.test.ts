import { expect, test } from 'vitest';
import { identify } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { ana } from './support.ts';

const HUGE = '1234567890123456789';

async function post(baton, path: string, body: string) {
  const response = await baton.fetch(path, { method: 'POST', body });
  const answer = await response.json();
  return { status: response.status, ...(answer.data ?? answer) };
}

test('an id that is too large a number is refused in any place', async () => {
  const baton = await startBaton();
  for (const part of [
    `"transaction":{"orderId":${HUGE}}`,
    `"messageId":${HUGE}`,
    `"items":[{"sku":${HUGE}}]`,
    `"profile":{"phone":${HUGE}}`,
    `"profile":{"account_ids":[1,${HUGE}]}`,
  ]) {
    const { rejected } = await post(
      baton,
      '/collect/json/shop',
      `[{"event":"purchase","userId":"ana",${part}},{"event":"view","userId":"ana"}]`,
    );
    expect(rejected, part).toMatchObject([
      { index: 0, reason: expect.stringContaining('Send it as text') },
    ]);
  }

  const calls = [
    `{"type":"track","userId":"ana","event":"Order Completed","properties":{"order_id":${HUGE}}}`,
    `{"type":"group","userId":"ana","groupId":${HUGE}}`,
    `{"type":"alias","userId":"ana","previousId":${HUGE}}`,
    `{"type":"track","userId":"ana","event":"Timed","properties":{"nanoseconds":${HUGE}}}`,
  ];
  expect(await post(baton, '/v1/batch', `{"batch":[${calls}]}`)).toMatchObject({
    accepted: 1,
    rejectedCount: 3,
  });
});

test('a time in year 0 or 1 is refused', async () => {
  const baton = await startBaton();
  const batch = ['0000-01-01T00:00:00Z', '0001-01-01T00:00:00Z', '1969-07-20T20:17:00Z'].map(
    (timestamp) => ({ type: 'page', userId: 'ana', timestamp }),
  );
  expect(await post(baton, '/v1/batch', JSON.stringify({ batch }))).toMatchObject({
    accepted: 1,
    rejected: [{ index: 0 }, { index: 1 }],
  });
});

const UNPRINTABLE = { toString: 1, valueOf: 1 };

/** The sample once for each of its places, with something there that no text can be made of. */
function* spoiled(sample: object): Iterable<object> {
  for (const [key, value] of Object.entries(sample)) {
    const parts = [
      UNPRINTABLE,
      [UNPRINTABLE],
      ...(typeof value === 'object' ? spoiled(value) : []),
    ];
    for (const part of parts) yield Array.isArray(sample) ? [part] : { ...sample, [key]: part };
  }
}

const keys = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, '1']));

test('no value in one event costs the others', async () => {
  const baton = await startBaton();
  const call = {
    ...keys('userId anonymousId messageId name category groupId previousId'),
    event: 'Order Completed',
    timestamp: '2027-01-01',
    sentAt: '2027-03-01',
    traits: { ...keys('email birthday name'), address: keys('city country'), company: keys('id') },
    properties: {
      ...keys('order_id total url referrer keywords'),
      currency: 'EUR',
      products: [keys('sku price')],
    },
    context: {
      ...keys('ip timezone locale'),
      page: keys('url'),
      campaign: keys('name'),
      location: keys('country city latitude longitude'),
    },
  };
  const batch = ['track', 'identify', 'page', 'group', 'alias']
    .flatMap((type) => [...spoiled({ type, ...call })])
    .map((each: any, index) => ({
      ...each,
      messageId: each.messageId === '1' ? index : each.messageId,
    }));

  const flat = {
    ...keys('userId _e _ref _ts _sesstart _device url name passive unsubscribed'),
    _ts: '2027-01-01',
    site: keys('topics url'),
    bounce: keys('type'),
    pushSubscription: { endpoint: '1', keys: keys('auth p256dh') },
    profile: { consent: keys('email'), location: keys('lat lon'), tags: ['1'] },
    items: [keys('sku brand currency')],
  };
  const events = [{}, { event: 'cart-add' }, { event: 'bounce' }].flatMap((type) => [
    ...spoiled({ ...type, ...flat }),
  ]);

  for (const [path, body] of [
    ['/v1/batch', { batch: [...batch, { type: 'page', userId: 'ana' }] }],
    ['/collect/json/web', [...events, { event: 'view', userId: 'ana' }]],
  ] as const) {
    expect((await post(baton, path, JSON.stringify(body))).status, path).toBe(200);
  }
  expect((await ana(baton)).pageviewCount).toBe(2);
  expect((await baton.profile('1')).fields.eventCount).toBeGreaterThan(100);
});

test('a phone number is found however it is written', async () => {
  const baton = await startBaton();
  const phones = {
    us: '(415) 555-0100',
    other: '(515) 555-0100',
    uk: '+44 20 7946 0958',
    de: '030/901820',
  };
  await baton.track(
    ...Object.entries(phones).map(([userId, phone]) => identify({ userId }, { phone })),
  );

  for (const [search, found] of [
    ['415-555-0100', 'us'],
    ['415.555.0100', 'us'],
    ['+1 (415) 555-0100', 'us'],
    ['1-415-555-0100', 'us'],
    ['020 7946 0958', 'uk'],
    ['0044 2079460958', 'uk'],
    ['+49 (0)30 901820', 'de'],
  ]) {
    const { profiles } = await baton.graphql(
      'query ($search: String) { profiles(search: $search) { nodes { fields } } }',
      { search },
    );
    expect(
      profiles.nodes.map(({ fields }) => fields.userId),
      search,
    ).toEqual([found]);
  }
});
