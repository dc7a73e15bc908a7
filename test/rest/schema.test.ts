// The routes by which Lytics' agent skills and its Go client explore an account.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestBaton } from '../support/baton.ts';
import { restOf } from './support.ts';

const baton = new TestBaton();
const rest = restOf(baton);
let gold: string;

beforeAll(async () => {
  await baton.start();
  const person = (userId: string, profile: object) => ({
    event: 'identify',
    userId,
    email: `${userId}@example.com`,
    profile,
  });
  await baton.track(
    person('ana', { firstName: 'Ana', plan: 'gold', seats: 2, tags: ['tea', 'cups'] }),
    person('bo', { firstName: 'Bo', plan: 'gold', seats: 6, tags: ['tea'] }),
    person('cy', { plan: 'Old', seats: 10 }),
    person('di', {}),
  );
  const body = JSON.stringify({ userId: 'di', event: 'Played' });
  await baton.fetch('/v1/track?stream=app', { method: 'POST', body });
  gold = await baton.createAudience('gold', 'FILTER plan = "gold"');
});
afterAll(() => baton.dispose());

test('tables, fields, identifiers and streams are listed', async () => {
  const table = await rest.get('/api/schema/user');
  expect([await rest.get('/api/schema'), await rest.get('/v2/schema')]).toEqual([[table], [table]]);

  const fields = await rest.get('/v2/schema/user/field');
  expect(fields.map(({ id }) => id)).toEqual(await rest.get('/v2/schema/user/fieldnames'));
  expect(fields).toContainEqual(expect.objectContaining({ id: 'tags', type: '[]string' }));
  expect(await rest.get('/v2/schema/user/field/user_id')).toMatchObject({
    id: 'userId',
    is_identifier: true,
  });
  expect((await rest.get('/v2/schema/user/idconfig')).by_fields[0]).toBe('userId');
  expect(await rest.get('/v2/stream/names')).toContain('app');

  await rest.get('/v2/schema/user/field/nothing', undefined, 404);
  expect((await rest.call('get', '/v2/schema/content/field')).errors).toEqual([
    { code: 'NOT_FOUND', message: expect.stringContaining('content') },
  ]);
});

test('fieldinfo counts values among everyone', async () => {
  const path = '/api/schema/user/fieldinfo?fields=plan,seats,tags,first_name&limit=1';
  const { fields } = await rest.get(path);

  expect(fields).toMatchObject([
    { field: 'plan', more_terms: true, ents_present: 3, ents_absent: 1, approx_cardinality: 2 },
    { stats: { n: 3, min: 2, max: 10, mean: 6, sd: expect.closeTo(3.266) } },
    { terms_counts: { tea: 2 }, ents_present: 2, approx_cardinality: 2 },
    { field: 'first_name', ents_present: 2 },
  ]);
  expect([fields[0].terms_counts, fields[1].histograms]).toEqual([
    { gold: 2 },
    [{ data: { 2: 3 } }],
  ]);
  await rest.get('/api/schema/user/fieldinfo?fields=nothing', undefined, 404);
});

test.each([0, -1])('with no fields and a limit of %i, as from Go, it gives all', async (limit) => {
  const { fields } = await rest.get(`/api/schema/user/fieldinfo?fields=&limit=${limit}`);

  expect(fields.map(({ field }) => field)).toEqual(await rest.get('/v2/schema/user/fieldnames'));
  expect(fields.find(({ field }) => field === 'events').terms_counts).toMatchObject({ Played: 1 });
  for (const each of fields) expect(each.ents_present + each.ents_absent).toBe(4);
});

test("fieldinfo counts values among a segment's members", async () => {
  const one = await rest.get(`/api/segment/${gold}/fieldinfo?fields=seats&limit=20&table=user`);
  const two = await rest.get('/api/segment/fieldinfo?ids=gold,all&fields=seats');

  expect(one.segments).toMatchObject([
    { id: gold, fields: [{ terms_counts: { 2: 1, 6: 1 }, ents_absent: 0, stats: { mean: 4 } }] },
  ]);
  expect(two.segments).toMatchObject([one.segments[0], { fields: [{ stats: { mean: 6 } }] }]);
});

test('fieldsuggest finds values and keys by a part of them', async () => {
  const suggest = (query: string) => rest.get(`/api/schema/user/fieldsuggest/${query}`);

  expect(await suggest('plan?q=OLD')).toEqual(['gold', 'Old']);
  expect(await suggest('plan?q=go')).toEqual(['gold']);
  expect(await suggest('events?q=play')).toEqual(['Played']);
});

test('a person is looked up by identity, with their segments', async () => {
  const found = await rest.get('/v2/identity/user/email/ana%40example.com');
  expect(found.entity).toMatchObject({
    first_name: 'Ana',
    segments: expect.arrayContaining(['gold']),
  });
  expect(found.keys).toContainEqual({ key: 'userId', value: 'ana' });

  for (const name of ['field', 'key']) {
    const body = { [name]: 'user_id', value: 'ana', table: 'user' };
    expect(await rest.post('/v2/identity/lookup', body)).toEqual(found);
  }
  await rest.post('/v2/identity/lookup', { value: 'ana' }, 422);
  await rest.get('/v2/identity/user/email/nobody@example.com', undefined, 404);

  const hidden = await rest.get('/v2/identity/user/user_id/ana?field_blocklist=email');
  expect(JSON.stringify(hidden)).not.toContain('ana@example.com');

  const memberships = await rest.get('/api/entity/user/segments/email/ana@example.com');
  expect(memberships).toEqual({
    segments: found.entity.segments,
    segments_all: expect.arrayContaining([gold]),
  });
  expect(await rest.get('/api/entity/user/user_id/ana?allsegments=true')).toMatchObject(
    memberships,
  );
});

test('a person is erased by identity', async () => {
  await baton.track({ event: 'view', userId: 'ed' });
  const { request_id } = await rest.delete('/v2/identity/user/user_id/ed', undefined, 200);

  await rest.get('/v2/identity/user/user_id/ed', undefined, 404);
  expect(await rest.get(`/v2/identity/deletestatus/${request_id}`)).toEqual({
    request_id,
    completed: true,
  });
});
