import { expect, test } from 'vitest';
import { startBaton, WRITE_KEY } from '../support/baton.ts';

const ANA = 'identity: { key: "userId", value: "ana" }';

async function withAna() {
  const baton = await startBaton();
  await baton.track(
    { event: 'view', _uid: 'c1', timestamp: '2027-02-01', site: { url: '/a' } },
    { event: 'custom', name: 'played', userId: 'ana', timestamp: '2027-02-03', seconds: 30 },
    {
      event: 'login',
      userId: 'ana',
      email: 'ana@example.com',
      _uid: 'c1',
      timestamp: '2027-02-02',
      profile: { name: 'Ana Sjöström', phone: '+47 22 12 34 56', consent: { email: false } },
    },
  );
  await baton.publish(await baton.createExperience({ name: 'Hello' }));
  await baton.decide('ana');
  return baton;
}

test('the timeline pages through events and deliveries, newest first', async () => {
  const baton = await withAna();
  const page = async (args: string) => {
    const { profile } = await baton.graphql(`{ profile(${ANA}) { timeline(${args}) {
      totalCount pageInfo { hasNextPage endCursor } nodes { kind name data experience { slug } }
    } } }`);
    return profile.timeline;
  };

  const first = await page('first: 2');
  expect(first).toMatchObject({
    totalCount: 4,
    nodes: [
      { kind: 'DELIVERY', name: 'ExperienceDelivered', experience: { slug: 'hello' } },
      { kind: 'ACTIVITY', name: 'played', data: { event: 'custom', userId: 'ana', seconds: 30 } },
    ],
  });

  await baton.track({ event: 'click', userId: 'ana' });
  expect(await page(`after: "${first.pageInfo.endCursor}"`)).toMatchObject({
    nodes: [{ name: 'login' }, { name: 'view' }],
    pageInfo: { hasNextPage: false },
  });
  expect((await page('types: ["played", "view"]')).totalCount).toBe(2);
  expect((await page('kind: DELIVERY')).totalCount).toBe(1);
});

test('a profile says why it is one person, and what they consented to', async () => {
  const baton = await withAna();
  await baton.graphql(
    'mutation { updateSettings(input: { optInChannels: ["push"] }) { version } }',
  );
  const { profile } = await baton.graphql(`{ profile(${ANA}) {
    formerIds
    joins { identifiers { value } at eventType source merged }
    identifiers { key firstSeenAt lastSeenAt current untrusted }
    consent { channel allowed stated optedOutAt }
  } }`);

  const at = '2027-02-02T00:00:00.000Z';
  const join = (value: string, merged: boolean) => {
    const identifiers = [{ value: 'ana' }, { value }];
    return { identifiers, at, eventType: 'login', source: 'default', merged };
  };
  expect(profile.joins).toEqual([join('ana@example.com', false), join('c1', true)]);
  expect(profile.identifiers).toContainEqual({
    key: '_uid',
    firstSeenAt: '2027-02-01T00:00:00.000Z',
    lastSeenAt: at,
    current: true,
    untrusted: false,
  });
  expect(profile.consent.slice(0, 3)).toEqual([
    { channel: 'email', allowed: false, stated: false, optedOutAt: at },
    { channel: 'push', allowed: false, stated: null, optedOutAt: null },
    { channel: 'ads', allowed: true, stated: null, optedOutAt: null },
  ]);
  expect((await baton.profile({ key: 'id', value: profile.formerIds[0] })).fields.userId).toBe(
    'ana',
  );
});

test('search finds by any identifier, and by parts of names, addresses and phones', async () => {
  const baton = await withAna();
  await baton.track(
    { event: 'identify', userId: 'hanna', profile: { firstName: 'Hanna', lastName: '100%' } },
    { event: 'identify', userId: 'an' },
  );
  const page = async (search: string, first = 10, after?: string) => {
    const query = `query ($search: String, $first: Int!, $after: String) {
      profiles(search: $search, first: $first, after: $after) { nodes { fields } pageInfo { endCursor } }
    }`;
    return (await baton.graphql(query, { search, first, after })).profiles;
  };
  const found = async (...args: Parameters<typeof page>) =>
    (await page(...args)).nodes.map(({ fields }) => fields.userId);

  for (const text of [
    'c1',
    'sjostrom ANA',
    '@example',
    '22123456',
    (await baton.profile('ana')).id,
  ]) {
    expect(await found(text), text).toEqual(['ana']);
  }
  expect(await found('%')).toEqual(['hanna']);
  expect(await found('')).toHaveLength(3);
  expect(await found('an')).toEqual(['an', 'ana', 'hanna']);
  expect(await found('an', 5, (await page('an', 2)).pageInfo.endCursor)).toEqual(['hanna']);

  await baton.track({ event: 'identify', userId: 'ana', profile: { name: 'Ana Lee' } });
  await baton.restart();
  expect([await found('sjostrom'), await found('lee')]).toEqual([[], ['ana']]);
});

test('the export holds everything, and needs a key that may read', async () => {
  const baton = await withAna();
  const query = `{ exportProfile(${ANA}) }`;
  const { exportProfile } = await baton.graphql(query);

  expect(exportProfile).toMatchObject({
    exportedAt: '2027-03-01T12:00:00.000Z',
    fields: (await baton.profile('ana')).fields,
    audiences: expect.arrayContaining([{ slug: 'all', name: 'All' }]),
    timeline: [
      { at: '2027-02-01T00:00:00.000Z', data: { _uid: 'c1', site: { url: '/a' } } },
      { type: 'login' },
      { name: 'played' },
      { kind: 'DELIVERY' },
    ],
  });
  expect(exportProfile.identifiers).toHaveLength(3);
  expect((await (await baton.as('INGEST')).refusal(query)).code).toBe('FORBIDDEN');
});

test('a subscription sees events arrive, without resends or imports', async () => {
  const baton = await startBaton();
  const feed = await baton.subscribe(
    'subscription { activity(source: "web") { entry { type untrusted } profile { fields } } }',
  );
  const post = (path: string, event: object, client = baton.withKey(WRITE_KEY)) =>
    client.fetch(path, { method: 'POST', body: JSON.stringify({ userId: 'ana', ...event }) });

  await post('/collect/json/other', { event: 'login' });
  await post('/collect/bulk/web', { event: 'login' }, baton);
  await post('/collect/json/web', { event: 'view', messageId: '1' });
  await post('/collect/json/web', { event: 'view', messageId: '1' });
  await post('/collect/json/web', { event: 'click' });

  expect((await feed.next()).data.activity).toMatchObject({
    entry: { type: 'view', untrusted: true },
    profile: { fields: { userId: 'ana' } },
  });
  expect((await feed.next()).data.activity.entry.type).toBe('click');
});
