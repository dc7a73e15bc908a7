// Walks Fastify's route table. A route that is not in the table below fails the first test.

import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestBaton } from '../support/baton.ts';
import { isAmong, ROLES } from './roles.ts';
import { type ListedRoute, pathOf, startAndListRoutes, takesBody } from './route-table.ts';

const SECTIONS = `start audiences campaigns experiences templates candidates journeys broadcasts
  transactional reports people integrations approvals history welcome settings`.split(/\s+/);
const SEGMENT_CALLS = `batch b import import/ identify i track t page p screen s group g
  alias a`.split(/\s+/);

/** `NONE` is a request without a key. `/v2` mirrors `/api`, and HEAD mirrors GET. */
const WHO_MAY = {
  ADMIN: `DELETE /api/entity/:table/:field/*, DELETE /api/entity/:table/:id,
    DELETE /api/me/:field/*, DELETE /api/identity/:table/:field/*`,

  'ADMIN EDITOR': `GET /api/experience/import, POST /api/experience/import,
    POST /coupon-pools/:pool/codes, POST /imports/suppressions`,

  'ADMIN EDITOR DRAFTER': `POST /api/experience, PATCH /api/experience/:id, DELETE /api/experience/:id,
    POST /api/experience/group, PATCH /api/experience/group/:id, DELETE /api/experience/group/:id,
    POST /api/experience/group/priority,
    POST /api/experience/prioritization, PATCH /api/experience/prioritization/:id,
    DELETE /api/experience/prioritization/:id,
    POST /api/experience/template, PATCH /api/experience/template/:id,
    DELETE /api/experience/template/:id,
    POST /api/segment, PUT /api/segment/:id, DELETE /api/segment/:id, DELETE /api/segment,
    POST /pictures`,

  'ADMIN EDITOR PEOPLE': `GET /audiences/:audience/members.csv, GET /suppressions.csv,
    GET /api/segment/:id/scan, POST /api/segment/scan,
    GET /api/entity/:table/:field/*, GET /api/entity/:table/:id, GET /api/me/:field/*,
    GET /api/entity/:table/segments/:field/*,
    GET /api/identity/:table/:field/*, POST /api/identity/lookup,
    GET /api/schema/:table/fieldinfo, GET /api/segment/:id/fieldinfo, GET /api/segment/fieldinfo`,

  'ADMIN EDITOR DRAFTER VIEWER': `GET /api/experience, GET /api/experience/:id, GET /api/experience/orphan,
    GET /api/experience/candidate, GET /api/experience/group, GET /api/experience/group/:id,
    GET /api/experience/prioritization, GET /api/experience/prioritization/:id,
    GET /api/experience/template, GET /api/experience/template/:id,
    GET /api/segment, GET /api/segment/:id, POST /api/segment/validate,
    GET /api/segment/:id/size, GET /api/segment/:id/sizes, GET /api/segment/sizes,
    POST /api/segment/size, GET /api/segment/attribution,
    GET /api/entity/deletestatus/:id, GET /api/identity/deletestatus/:id,
    GET /api/schema, GET /api/schema/:table, GET /api/schema/:table/field,
    GET /api/schema/:table/field/:field, GET /api/schema/:table/fieldnames,
    GET /api/schema/:table/idconfig, GET /api/schema/:table/fieldsuggest/:field,
    GET /mcp, POST /mcp, GET /api/stream/names, POST /session`,

  'ADMIN EDITOR DRAFTER VIEWER INGEST': 'GET /graphql, POST /graphql',

  'ADMIN EDITOR INGEST':
    'POST /imports, POST /imports/preview, POST /imports/products, POST /transactional/:message',

  'ADMIN EDITOR INGEST WRITE': `POST /collect/json/:stream?, POST /collect/bulk/:stream?,
    ${SEGMENT_CALLS.map((call) => `POST /v1/${call}`)}, POST /beacon/v1/batch,
    GET /v1/projects/:writeKey/settings, GET /sourceConfig, GET /sourceConfig/`,

  'ADMIN EDITOR INGEST WRITE NONE': `GET /c/:account/:stream?, POST /c/:account/:stream?,
    GET /api/personalize/:account/push-key/:connection?`,

  'ADMIN EDITOR PEOPLE WRITE NONE': 'GET /api/personalize/:account/user/:key/*',

  'ADMIN EDITOR WRITE NONE': `POST /api/personalize/:account/claim,
    POST /api/personalize/:account/outcomes`,

  // No key has a password to change.
  USER: 'PUT /session/password',

  // Files, health, and what a signature lets in.
  'ADMIN EDITOR DRAFTER VIEWER INGEST WRITE NONE': `GET /healthz, GET /readyz, GET /metrics,
    GET /api/openapi.json, GET /session, DELETE /session, POST /callbacks/:connection,
    POST /session/link, POST /session/password, POST /session/reset,
    GET /session/sso, GET /session/sso/callback,
    GET /links/view/*, GET /links/confirm/*, POST /links/confirm/*,
    GET /links/open/*, GET /links/click/*, GET /links/unsubscribe/*, POST /links/unsubscribe/*,
    GET /tag.js, GET /api/tag/:account/latest.min.js, GET /api/tag/:account/latest.js,
    GET /tag/loader.js, GET /tag/widgets.js, GET /tag/push.js, GET /push-worker.js,
    GET /demo, GET /demo/*, GET /demo/shop.js, GET /demo/shop.css, GET /demo/products.json,
    GET /demo/pictures/NAME.svg, POST /demo/sign-in,
    GET /, GET /console/preview, GET /console/assets/:file, GET /pictures/:file,
    ${SECTIONS.map((section) => `GET /${section}, GET /${section}/*`)}, OPTIONS`,
};

const ALLOWED = new Map(
  Object.entries(WHO_MAY).flatMap(([roles, names]) =>
    names.split(/,\s*/).map((name) => [name, roles.split(' ')]),
  ),
);

function nameOf({ method, url }: ListedRoute): string {
  if (method === 'OPTIONS') return method;
  const path = url.replace(/^\/v2\//, '/api/').replace(/[\w-]+\.svg$/, 'NAME.svg');
  return `${method === 'HEAD' ? 'GET' : method} ${path}`;
}

const ANA = { userId: 'customer-7', email: 'ana.quill@example.com', _uid: 'cookie-of-ana' };
const PRIVATE = /quill|Oaxaca|big_spenders/i;

const baton = new TestBaton();
const clients = { NONE: baton.withKey(undefined) };
let routes: ListedRoute[];

beforeAll(async () => {
  routes = await startAndListRoutes(baton);
  for (const role of ROLES) clients[role] = await baton.as(role);

  await baton.track({ event: 'identify', ...ANA, profile: { hometown: 'Oaxaca' } });
  await baton.graphql(`mutation {
    createAudience(input: { name: "big_spenders", rules: { filter: "FILTER EXISTS hometown" } }) { id }
  }`);
  const vehicle = { provider: 'web', detail: { headline: 'Hi {{ email }} of {{ hometown }}' } };
  await baton.publish(await baton.createExperience({ name: 'Hello', vehicle }));
});
afterAll(() => baton.dispose());

/** Good enough for every route that reads its body before it checks the role. */
function ask(role: string, route: ListedRoute, values = { key: '_uid' }) {
  const { key } = clients[role];
  const sent = { key, query: '{ __typename }', batch: [], _uid: ANA._uid, outcome: 'click' };
  const body = JSON.stringify({ ...sent, experience_id: 'hello', decision_id: 'nothing' });
  return clients[role].fetch(pathOf(route, { writeKey: key, ...values }), {
    method: route.method,
    headers: { 'content-type': 'application/json', origin: baton.url },
    body: takesBody(route) ? body : undefined,
  });
}

test('every route is classified', () => {
  expect([...new Set(routes.map(nameOf))].sort()).toEqual([...ALLOWED.keys()].sort());
});

test.each([...ROLES, 'NONE'])('the role %s gets through to its routes alone', async (role) => {
  const wrong = [];
  for (const route of routes) {
    const response = await ask(role, route);
    await response.arrayBuffer();

    // The form to sign in has its key in a field, and says that the field is empty.
    const missing = route.url === '/session' ? 400 : 401;
    const isRight = isAmong(role, ALLOWED.get(nameOf(route)))
      ? ![401, 403, 500].includes(response.status)
      : response.status ===
        (role === 'NONE' || nameOf(route) === 'PUT /session/password' ? missing : 403);
    if (!isRight) wrong.push(`${route.method} ${route.url}: ${response.status}`);
  }
  expect(wrong).toEqual([]);
});

test('a preflight is only ever an empty answer', async () => {
  for (const route of routes.filter(({ method }) => method === 'OPTIONS')) {
    expect((await ask('NONE', route)).status, route.url).toBe(204);
  }
});

test("no route tells a public key or a stranger anyone's data, however it names them", async () => {
  const { id } = await baton.profile(ANA.email);

  async function tellingRoutes(role: string, among: ListedRoute[], secret = PRIVATE) {
    const telling = new Set();
    for (const [key, value] of [...Object.entries(ANA), ['id', id]]) {
      const values = { key, field: key, '*': value, id, audience: 'all' };
      for (const route of among) {
        const text = await (await ask(role, route, values)).text();
        // An answer may repeat what the request itself said.
        const asked = route.url.endsWith('*') ? value : '';
        if (secret.test(text.replaceAll(asked, ''))) telling.add(route.url);
      }
    }
    return [...telling];
  }

  const answering = routes.filter(({ method }) => !['HEAD', 'OPTIONS'].includes(method));
  expect(await tellingRoutes('WRITE', answering)).toEqual([]);
  expect(await tellingRoutes('NONE', answering)).toEqual([]);
  expect(await tellingRoutes('VIEWER', answering, /quill|Oaxaca/i)).toEqual([]);

  const reads = routes.filter(({ method }) => method === 'GET');
  expect(await tellingRoutes('VIEWER+PEOPLE', reads)).toEqual(
    expect.arrayContaining(['/api/entity/:table/:field/*', '/audiences/:audience/members.csv']),
  );
});

test('a public key cannot tell a known address from an unknown one', async () => {
  const answerFor = async (email) => {
    const response = await clients.WRITE.fetch(`/api/personalize/a/user/email/${email}`);
    return { ...(await response.json()), request_id: undefined };
  };
  expect(await answerFor(ANA.email)).toEqual(await answerFor('nobody@example.com'));
});

test('every answer forbids sniffing, and all but a built file has a content policy', async () => {
  const strays = ['/nowhere', '/%zz'].map((url) => ({ method: 'GET', url }));
  for (const route of [...routes, ...strays]) {
    const response = await ask('NONE', route);
    await response.arrayBuffer();
    const headers = Object.fromEntries(response.headers);

    expect(headers['x-content-type-options'], route.url).toBe('nosniff');
    expect(headers['referrer-policy'], route.url).toMatch(/^(no-referrer|same-origin)$/);
    expect(headers['strict-transport-security']).toBeUndefined();
    if (headers.etag) continue;
    expect(headers['content-security-policy'], route.url).toMatch(
      /default-src 'none'.*frame-ancestors/,
    );
    expect(headers['cache-control'], route.url).toBe('no-store');
  }
});
