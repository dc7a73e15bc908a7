import { beforeAll, expect, test } from 'vitest';
import { bundleTag } from '../../scripts/build-tag.js';
import { launch, updateSettings } from '../decisions/support.ts';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import { metricsOf, publish, web } from './experiences.ts';

beforeAll(bundleTag);

async function ask(client, path: string, body?: unknown) {
  const init = body === undefined ? {} : { method: 'POST', body: JSON.stringify(body) };
  const response = await client.fetch(`/api/personalize/any/${path}`, init);
  expect(response.headers.get('access-control-allow-origin')).toBe('*');
  expect(response.headers.get('cache-control')).toBe('no-store');
  return response.json();
}

async function startWithAna() {
  const baton = await startBaton();
  const profile = { firstName: 'Ana', lastName: 'Lee' };
  await baton.track({ event: 'identify', _uid: 'a/1', email: 'ana@example.com', profile });
  return { baton, visitor: baton.withKey(undefined) };
}

test('a page sees allow-listed fields and personalization audiences alone', async () => {
  const { baton, visitor } = await startWithAna();
  await baton.createAudience('named', 'FILTER EXISTS firstName');
  await baton.graphql(`mutation {
    createAudience(input: { name: "Secret", rules: { filter: "FILTER EXISTS lastName" } }) { id }
  }`);
  const id = await publish(baton, 'Hello', { body: '{{ firstName }} {{ lastName }} {{ email }}' });
  expect(Object.keys((await ask(visitor, 'user/_uid/a%2F1')).data.user)).toEqual(['segments']);
  await updateSettings(baton, { publicFields: ['firstName'] });

  for (const client of [visitor, baton.withKey(WRITE_KEY)]) {
    const { data, status } = await ask(client, 'user/_uid/a%2F1');
    expect(status).toBe(200);
    expect(data.user).toEqual({ firstName: 'Ana', segments: data.segments });
    expect(data.segments).toContain('named');
    expect(JSON.stringify(data)).not.toMatch(/secret|Lee|example\.com/);
    expect(data.experiences).toMatchObject([{ experience_id: id, experience_slug: 'hello' }]);
  }
  expect(await metricsOf(baton, id)).toMatchObject({ impressions: 0 });
});

test('only a key that may read looks up by another identifier', async () => {
  const { baton, visitor } = await startWithAna();
  const path = 'user/email/ana@example.com';
  const clients = [
    visitor,
    baton.withKey(WRITE_KEY),
    await baton.as('INGEST'),
    baton.withKey('wrong'),
    await baton.as('VIEWER+PEOPLE'),
  ];
  const statuses = await Promise.all(clients.map(async (each) => (await ask(each, path)).status));
  expect(statuses).toEqual([403, 403, 403, 401, 200]);

  expect((await ask(baton, 'user/email/ben@example.com')).status).toBe(404);
  expect((await ask(baton, 'user/shoe/7')).message).toContain('userId');
});

test('a browser that has sent nothing is in `all`, and asking does not make it a profile', async () => {
  const baton = await startBaton();
  await publish(baton, 'Hello');
  const { data } = await ask(baton.withKey(undefined), `user/_uid/${'x'.repeat(200)}`);
  expect(data.segments).toContain('all');
  expect(data.experiences).toHaveLength(1);
  expect(await baton.size('all')).toBe(0);
});

test('a claim keeps to the cap, and outcomes count once and for their own visitor', async () => {
  const { baton, visitor } = await startWithAna();
  const id = await publish(baton, 'Once', {}, undefined, { cap: { count: 1 } });
  const claim = () => ask(visitor, 'claim', { _uid: 'a/1', experience_id: id });
  const [granted, ...others] = (await Promise.all([claim(), claim()])).filter(({ data }) => data);
  expect(others).toEqual([]);

  const click = { _uid: 'a/1', decision_id: granted.data.decision_id, outcome: 'click' };
  const bad = [
    { ...click, _uid: 'b', outcome: 'dismiss' },
    { ...click, outcome: 'wave' },
    null,
    {},
  ];
  const { data } = await ask(visitor, 'outcomes', [...bad, click, click]);
  expect(data.rejected).toEqual(
    [/no decision/i, /"wave".*click/, /"body"/, /"_uid"/].map((reason, index) => ({
      index,
      reason: expect.stringMatching(reason),
    })),
  );
  expect(await metricsOf(baton, id)).toEqual({
    impressions: 1,
    conversions: 0,
    outcomes: ['click'],
  });

  expect(await ask(visitor, 'claim', { _uid: 'a/1' })).toMatchObject({
    status: 400,
    field: 'experience_id',
  });
  expect((await ask(visitor, 'outcomes', Array(501).fill(click))).status).toBe(413);
});

test('what converts depends on the tactic, the stage and the detail', async () => {
  const { baton, visitor } = await startWithAna();
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  const cases = [
    ['CAPTURE_LEADS', {}, {}, 'submit', 1],
    ['CAPTURE_LEADS', {}, {}, 'click', 0],
    ['CAPTURE_LEADS', {}, { conversionAudience: 'buyers' }, 'submit', 0],
    ['CAPTURE_LEADS', { convertOn: 'never' }, {}, 'submit', 0],
    ['SITE_GATE', {}, {}, 'submit', 0],
    ['TARGET_URL', { convertOn: 'click' }, { conversionAudience: 'buyers' }, 'click', 1],
  ] as const;

  for (const [index, [tactic, detail, stage, outcome, conversions]] of cases.entries()) {
    const experiences = [{ name: `Widget ${index}`, ...web(tactic, detail) }];
    const { stages } = await launch(baton, `case_${index}`, [{ ...stage, experiences }]);
    const [{ id }] = stages[0].experiences;
    const { data } = await ask(visitor, 'claim', { _uid: 'a/1', experience_id: id });
    await ask(visitor, 'outcomes', { _uid: 'a/1', decision_id: data.decision_id, outcome });
    expect(await metricsOf(baton, id), `case ${index}`).toMatchObject({ conversions });
  }
});

test('the push key is that of the named Web Push connection, or of the oldest', async () => {
  const baton = await startBaton();
  const keys = [];
  for (const name of ['first', 'second']) {
    const { createConnection } = await baton.graphql(
      'mutation ($input: CreateConnectionInput!) { createConnection(input: $input) { settings } }',
      { input: { provider: 'webpush', name, settings: { subject: 'mailto:shop@example.com' } } },
    );
    keys.push({ public_key: createConnection.settings.publicKey });
  }
  const visitor = baton.withKey(undefined);
  expect((await ask(visitor, 'push-key')).data).toEqual(keys[0]);
  expect((await ask(visitor, 'push-key/second')).data).toEqual(keys[1]);
  expect((await ask(visitor, 'push-key/third')).status).toBe(404);
});

test('the tag is compressed and cacheable, and the shop is not served without the demo', async () => {
  const visitor = (await startBaton()).withKey(undefined);
  const zipped = await visitor.fetch('/tag.js');
  const plain = await visitor.fetch('/tag.js', { headers: { 'accept-encoding': 'gzip;q=0' } });
  expect([zipped, plain].map(({ headers }) => headers.get('content-encoding'))).toEqual([
    'gzip',
    null,
  ]);
  expect(await zipped.text()).toBe(await plain.text());

  const headers = { 'if-none-match': zipped.headers.get('etag') };
  expect((await visitor.fetch('/tag.js', { headers })).status).toBe(304);
  expect((await visitor.fetch('/demo')).status).toBe(404);
});
