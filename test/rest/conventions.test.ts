import { Validator } from '@seriousme/openapi-schema-validator';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROUTES } from '../../src/http/lytics/routes/all.ts';
import { ADMIN_KEY, TestBaton, WRITE_KEY } from '../support/baton.ts';
import { DOCUMENT, restOf, web } from './support.ts';

const baton = new TestBaton();
const rest = restOf(baton);
const routes = Object.values(ROUTES).flat();

beforeAll(async () => {
  await baton.start();
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  const stages = [{ name: 'One', experiences: [{ name: 'Hello', vehicle: { provider: 'web' } }] }];
  await baton.createCampaign({ name: 'Spring', audience: 'all', stages });
  await baton.createCampaign({ name: 'Autumn', audience: 'all' });
});
afterAll(() => baton.dispose());

const fill = (path: string) =>
  path.replace('{table}', 'user').replace('{field}', 'email').replace(/{\w+}/g, 'nothing');

test('the OpenAPI document is served, valid, and names only routes that exist', async () => {
  const served = await (await baton.withKey(undefined).fetch('/api/openapi.json')).json();
  expect(served).toEqual(DOCUMENT);

  const validator = new Validator();
  expect(await validator.validate(served)).toEqual({ valid: true });
  expect(() => validator.resolveRefs()).not.toThrow();

  const ids = [];
  for (const [path, methods] of Object.entries<any>(DOCUMENT.paths)) {
    for (const [method, { operationId }] of Object.entries<any>(methods)) {
      const response = await baton.fetch(fill(path), { method: method.toUpperCase() });
      expect(await response.text(), `${method} ${path}`).not.toMatch(/There is no route|INTERNAL/);
      ids.push(operationId);
    }
  }
  expect(new Set(ids).size).toBe(ids.length);
});

test('the token is taken in four ways, and never logged', async () => {
  const anonymous = baton.withKey(undefined);
  const statusOf = async (query, authorization?) =>
    (await anonymous.fetch(`/api/segment${query}`, { headers: authorization && { authorization } }))
      .status;

  expect([
    await statusOf('', ADMIN_KEY),
    await statusOf('', `Bearer ${ADMIN_KEY}`),
    await statusOf(`?key=${ADMIN_KEY}&account_id=1`),
    await statusOf(`?access_token=${ADMIN_KEY}`),
    await statusOf(''),
    await statusOf('?key=wrong-secret'),
    await statusOf(`/a/b/c?key=${ADMIN_KEY}`),
    await statusOf(`/%E0%A4%A?key=${ADMIN_KEY}`),
  ]).toEqual([200, 200, 200, 200, 401, 401, 404, 400]);
  expect(baton.logLines.join()).not.toMatch(new RegExp(`${ADMIN_KEY}|wrong-secret`));

  const unknown = await (await baton.fetch(`/v2/job?key=${ADMIN_KEY}`)).json();
  expect(unknown).toMatchObject({ status: 404, error: 'There is no route "GET /v2/job".' });
});

test('roles apply as in GraphQL', async () => {
  for (const client of [baton.withKey(WRITE_KEY), await baton.as('INGEST')]) {
    for (const { method, path } of routes) {
      expect((await client.fetch(fill(path), { method })).status, path).toBe(403);
    }
  }

  const viewer = restOf(await baton.as('VIEWER'));
  await viewer.get('/api/experience/hello');
  await viewer.post('/api/segment/size', 'FILTER *');
  await viewer.create('/api/experience', web('No'), 403);
  await viewer.patch('/api/experience/group/spring', { label: 'No' }, 403);
  await viewer.delete('/api/segment/gold', undefined, 403);
});

test('an unknown id is a 404 on every route that takes one', async () => {
  for (const { method, path, body } of routes.filter(({ path }) => /{(id|value)}/.test(path))) {
    const reply = await rest.call(method.toLowerCase(), fill(path), body && {});
    expect(reply, `${method} ${path}`).toMatchObject({ status: 404, error: reply.message });
  }
});

test('no body of the wrong kind is a server error', async () => {
  const bodies = [
    '',
    '{"a":',
    'null',
    '7',
    '[]',
    '[null]',
    '{}',
    '{"__proto__":1}',
    '['.repeat(5_000) + ']'.repeat(5_000),
  ];
  for (const { method, path } of routes.filter(({ body }) => body)) {
    for (const body of bodies) {
      const { status } = await baton.fetch(fill(path), { method, body });
      expect(status, `${method} ${path} ${body.slice(0, 20)}`).toBeLessThan(500);
    }
  }
});

const vehicle = (more) => web('X', { vehicle: { provider_id: 'web', ...more } });
const spring = (more) => ({ label: 'X', class: 'campaign', segment_id: 'all', ...more });
const PUBLISH = 'patch /api/experience/hello?update_state=true';

test.each([
  ['post /api/experience', '{"experience":', 400, 'body'],
  ['post /api/experience', { experience: { vehicle: { provider_id: 'web' } } }, 422, 'label'],
  ['post /api/experience', web(' '), 422, 'label'],
  ['post /api/experience', { label: 7 }, 422, 'label'],
  ['post /api/experience', { label: 'X' }, 422, 'vehicle.provider_id'],
  ['post /api/experience', vehicle({ provider_id: 'fax' }), 422, 'vehicle.provider_id'],
  ['post /api/experience', vehicle({ tactic: 'shout' }), 422, 'vehicle.tactic'],
  ['post /api/experience', vehicle({ aggression: 2 }), 422, 'vehicle.aggression'],
  ['post /api/experience', web('X', { segmnet_id: 'gold' }), 422, 'segmnet_id'],
  ['post /api/experience', web('X', { segment_id: 'none' }), 404, 'segment_id'],
  ['post /api/experience', web('X', { slug: 'hello' }), 409, 'slug'],
  [PUBLISH, {}, 422, 'state'],
  [PUBLISH, { state: { status: 'live' } }, 422, 'state.status'],
  [
    PUBLISH,
    { state: { status: 'published' }, dates: { end_date: '2027-02-30T00:00:00Z' } },
    422,
    'dates.end_date',
  ],
  [
    'patch /api/experience/hello',
    { dates: { startDate: '2027-02-01T00:00:00Z', endDate: '2027-01-01T00:00:00Z' } },
    422,
    'dates.end_date',
  ],
  ['post /api/experience/group', { label: 'X' }, 422, 'class'],
  ['post /api/experience/group', { label: 'X', class: 'campaign' }, 422, 'segment_id'],
  ['post /api/experience/group', { label: 'X', class: 'stage' }, 422, 'parent_group_id'],
  [
    'post /api/experience/group',
    spring({ experiences: ['a'], child_groups: ['b'] }),
    422,
    'experiences',
  ],
  [
    'post /api/experience/group',
    spring({ child_groups: [{ label: 'S', experiences: [web('Y'), {}] }] }),
    422,
    'child_groups.0.experiences.1.label',
  ],
  [
    'patch /api/experience/group/autumn',
    { child_groups: ['one'] },
    422,
    'child_groups.0.parent_group_id',
  ],
  ['patch /api/experience/group/one', { experiences: ['hello', 'hello'] }, 422, 'experiences.1.id'],
  ['patch /api/experience/group/one', { holdout_percent: 5 }, 422, 'holdout_percent'],
  ['post /api/experience/group/priority', [{ id: 'spring', weight: 0.5 }], 422, 'entries.0.weight'],
  [
    'post /api/experience/template',
    { label: 'T', group: spring({ segment_id: null }) },
    422,
    'group.segment_id',
  ],
  ['get /api/experience?deleted=maybe', undefined, 400, 'deleted'],
  ['get /api/experience?limit=0', undefined, 400, 'limit'],
  ['get /api/experience/candidate?channel=fax', undefined, 400, 'channel'],
  ['post /api/segment', 'FILTER *', 400, 'segment_ql'],
  ['post /api/segment', { name: 'X', ast: {} }, 400, 'segment_ql'],
  ['post /api/segment', { segment_ql: 'FILTER *' }, 422, 'name'],
  ['put /api/segment/gold', '', 400, 'segment_ql'],
  ['put /api/segment/all', { name: 'X' }, 422, 'id'],
  ['delete /api/segment', undefined, 400, 'ids'],
  ['post /api/segment/scan', 'FILTER * FROM content', 400, 'segment_ql'],
  ['get /api/segment/all/scan?start=x', undefined, 400, 'start'],
  ['get /api/segment/all/scan?splits=100', undefined, 400, 'splits'],
  ['get /api/segment/all/scan?sortfield=paths', undefined, 400, 'sortfield'],
  ['get /api/entity/user/shoe/42', undefined, 422, 'field'],
  ['get /v2/schema/content', undefined, 404, 'table'],
])('%s with %j is a %i that names %s, and stores nothing', async (request, body, status, field) => {
  const [method, url] = request.split(' ');
  const before = baton.app.catalog;
  expect(await rest.call(method, url, body)).toMatchObject({ status, field });
  expect(baton.app.catalog).toBe(before);
});
