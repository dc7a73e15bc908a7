import { describe, expect, test } from 'vitest';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { startBaton } from '../support/baton.ts';
import { restOf } from './support.ts';

async function startWithPeople(count: number) {
  const baton = await startBaton();
  const person = (_, n) => ({
    event: 'purchase',
    userId: `u${n}`,
    transaction: { total: (n * 7) % count },
    profile: { firstName: `Name ${n}`, plan: n % 2 ? 'gold' : 'free' },
  });
  await baton.track(...Array.from({ length: count }, person));
  return { baton, rest: restOf(baton) };
}

describe.each(['/api/segment', '/v2/segment'])('%s', (path) => {
  test('makes, reads, changes and deletes segments by JSON or FilterQL', async () => {
    const { baton, rest } = await startWithPeople(4);
    const gold = await rest.create(path, 'FILTER plan = "gold" FROM user ALIAS Gold');
    expect(gold).toMatchObject({
      name: 'gold',
      slug_name: 'gold',
      kind: 'segment',
      is_public: false,
      fields: ['plan'],
      segment_ql: 'FILTER plan = "gold" FROM user ALIAS gold',
    });
    expect((await rest.post(path, 'FILTER EXISTS first_name ALIAS gold')).id).toBe(gold.id);
    expect(await baton.size('gold')).toBe(4);

    const sent = {
      name: 'VIP',
      slugName: 'v-i-p',
      segmentQl: 'FILTER INCLUDE gold',
      short_id: 'x',
    };
    const vip = await rest.create(path, sent);
    expect(await rest.call('post', path, sent)).toMatchObject({ status: 409, field: 'slug_name' });
    expect((await rest.post(path, vip.segment_ql)).id).toBe(vip.id);

    await rest.put(`${path}/v-i-p`, { ...vip, is_public: true });
    await rest.put(`${path}/gold`, 'FILTER plan = "gold"');
    expect(await rest.get(`${path}/${vip.id}?sizes=true`)).toMatchObject({
      is_public: true,
      size: 2,
    });

    const listed = async (query) =>
      (await rest.get(`${path}?${query}`)).map((each) => each.slug_name);
    expect(await listed('kind=segment&valid=true')).toEqual(['gold', 'v-i-p']);
    expect(await listed('table=user')).toContain('all');
    expect([await listed('valid=false'), await listed('table=content')]).toEqual([[], []]);

    expect(await rest.call('delete', `${path}/gold`)).toMatchObject({
      status: 409,
      dependents: [{ id: vip.id }],
    });
    await rest.delete(`${path}?ids=gold,${vip.id}`);
    await rest.get(`${path}/gold`, undefined, 404);
  });

  test('validates and counts', async () => {
    const { baton, rest } = await startWithPeople(6);
    const gold = await rest.create(path, 'FILTER plan = "gold" ALIAS gold');

    expect(await rest.call('post', `${path}/validate`, 'FILTER visitct > 1')).toMatchObject({
      data: null,
      message: 'success',
    });
    expect(await rest.call('post', `${path}/validate`, 'FILTER AND (\n  plan = )')).toMatchObject({
      status: 400,
      field: 'segment_ql',
      line: 2,
    });
    expect((await rest.post(`${path}/size`, 'FILTER totalSpent >= 4')).size).toBe(2);

    const size = { id: gold.id, name: 'gold', slug_name: 'gold', size: 3 };
    expect([await rest.get(`${path}/gold/size`), await rest.get(`${path}/gold/sizes`)]).toEqual([
      size,
      size,
    ]);
    for (const ids of [
      'ids=gold,all',
      'ids=[gold,all]',
      'ids=gold&ids=all',
      'ids[]=gold&ids[]=all',
    ]) {
      expect(await rest.get(`${path}/sizes?${ids}`)).toMatchObject([size, { size: 6 }]);
    }

    for (let hour = 0; hour < 3; hour++) await baton.clock.advance(HOUR_MS);
    expect(await rest.get(`${path}/attribution?ids=gold&limit=1`)).toEqual([
      { id: gold.id, metrics: [{ ts: String(baton.clock.now()), value: 3 }] },
    ]);
  });
});

test("a builder's audience survives being sent back", async () => {
  const { baton, rest } = await startWithPeople(1);
  const rules = [{ field: 'totalSpent', operator: 'BETWEEN', value: [1, 5] }];
  await baton.createAudience('mid', { ruleSets: [{ rules }] });

  await rest.put('/api/segment/mid', await rest.get('/api/segment/mid'));
  expect((await baton.graphql('{ audience(id: "mid") { version } }')).audience.version).toBe(1);
});

test('a scan gives everyone once: in pages, sorted, or in splits', async () => {
  const { rest } = await startWithPeople(120);
  async function scan(query: string, filter?: string) {
    const people = [];
    let start = '';
    do {
      const url = `/api/segment/${filter ? '' : 'all/'}scan?start=${start}&${query}`;
      const { data, _next } = await rest.call(filter ? 'post' : 'get', url, filter);
      people.push(...data);
      start = _next;
    } while (start !== '');
    return people;
  }
  const ids = (people) => people.map(({ userId }) => userId).sort();

  expect(await rest.call('get', '/api/segment/all/scan')).toMatchObject({
    data: { length: 10 },
    total: 120,
  });
  expect(await rest.get('/api/segment/all/scan?limit=5000')).toHaveLength(100);
  const everyone = ids(await scan('limit=60'));
  expect(new Set(everyone).size).toBe(120);
  expect(await scan('limit=25', 'FILTER plan = "gold" FROM user')).toHaveLength(60);

  const sorted = await scan('limit=50&sortfield=totalSpent&sortorder=desc&fields=totalSpent');
  expect(sorted.map(({ totalSpent }) => totalSpent ?? 0)).toEqual(everyone.map((_, n) => 119 - n));

  const halves = [await scan('limit=30&splits=0-48,49'), await scan('limit=30&splits=50-99')];
  expect(ids(halves.flat())).toEqual(everyone);
  expect(Math.min(...halves.map(({ length }) => length))).toBeGreaterThan(20);
});

test("a copied audience may use Lytics' names for the latest campaign", async () => {
  const baton = await startBaton();
  const body = JSON.stringify({ _uid: 'c', utm_source: 'a', utm_medium: 'b', utm_campaign: 'c' });
  await baton.fetch('/collect/json/web', { method: 'POST', body });

  await baton.createAudience(
    'paid',
    'FILTER AND (utm_source_last = "a", utm_medium_last = "b", utm_campaign_last = "c")',
  );
  expect(await baton.size('paid')).toBe(1);
});

test("a profile is found, shown under Lytics' names too, and erased", async () => {
  const baton = await startBaton();
  const rest = restOf(baton);
  const userId = `a/b ${'x'.repeat(150)}`;
  await baton.track({
    event: 'view',
    userId,
    email: 'ana@example.com',
    _uid: 'phone',
    profile: { firstName: 'Ana' },
  });

  const { data: ana, meta } = await rest.call('get', '/api/entity/user/email/Ana%40example.com');
  expect(ana).toMatchObject({
    firstName: 'Ana',
    first_name: 'Ana',
    pageviewct: 1,
    _uids: ['phone'],
  });
  expect([ana.segments, meta.by_fields]).toEqual([
    expect.arrayContaining(['all']),
    expect.arrayContaining(['email']),
  ]);

  const ways = [
    'entity/user/phone',
    `entity/user/_id/${ana._id}`,
    `me/user_id/${encodeURIComponent(userId)}`,
  ];
  for (const way of ways) expect(await rest.get(`/api/${way}`)).toEqual(ana);

  const path = '/api/entity/user/_uid/phone';
  const narrow = await rest.call(
    'get',
    `${path}?fields=first_name,email&segments=false&meta=false`,
  );
  expect([narrow.data, narrow.meta]).toEqual([
    { _id: ana._id, first_name: 'Ana', email: 'ana@example.com' },
    undefined,
  ]);
  expect(JSON.stringify(await rest.get(`${path}?fieldBlocklist=first_name`))).not.toContain('Ana');

  const { columns } = await rest.get('/v2/schema/user');
  expect(columns).toContainEqual(
    expect.objectContaining({ as: 'email', type: 'string', is_by: true }),
  );
  expect(columns).toContainEqual(
    expect.objectContaining({ as: 'visitCount', aliases: ['visitct'] }),
  );

  await restOf(await baton.as('EDITOR')).delete(path, undefined, 403);
  const { request_id } = await rest.delete(path, undefined, 200);
  expect(await rest.get(`/api/entity/deletestatus/${request_id}`)).toEqual({
    request_id,
    complete: true,
  });
  await rest.get(path, undefined, 404);
});

test('a PUT warns of an unknown field, and of an ALIAS that it ignores', async () => {
  const rest = restOf(await startBaton());
  await rest.create('/api/segment', 'FILTER visitct > 1 ALIAS back');

  expect(await rest.call('put', '/api/segment/back', 'FILTER tier > 1 ALIAS other')).toMatchObject({
    data: { slug_name: 'back' },
    warnings: [expect.stringContaining('tier'), expect.stringContaining('ALIAS')],
  });
});

test.each([
  ['/api/segment/all/scan?splits=1x', 400, 'splits'],
  ['/api/segment/all/scan?limit=0', 400, 'limit'],
  ['/api/entity/user/email/nobody@example.com', 404, 'identity'],
])('GET %s is a %i that names "%s"', async (url, status, field) => {
  expect(await restOf(await startBaton()).call('get', url)).toMatchObject({ status, field });
});
