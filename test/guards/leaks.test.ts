// Sends secrets and personal data in every wrong place, and reads all that comes back or is logged.
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { ADMIN_KEY, startBaton, TestBaton } from '../support/baton.ts';
import { pathOf, startAndListRoutes, takesBody } from './route-table.ts';

const EMAIL = 'ana.quill@example.com';
const PASSWORD = 'hunter2hunter2';
const SECRETS = new RegExp(`${ADMIN_KEY}|test-secret|hunter2`);
const PERSONAL = /quill|Oaxaca/i;
const STACK = /\bat .*:\d+:\d+|node_modules|\.[jt]s:\d/;

const BODIES = [
  `{"email": "${EMAIL}", "writeKey": ${PASSWORD}}`,
  `{"writeKey": "${PASSWORD}", "email": ${EMAIL}}`,
  JSON.stringify({ email: EMAIL, key: PASSWORD, writeKey: PASSWORD, query: 7 }),
  JSON.stringify([[{ email: EMAIL }], null]),
  'null',
];

test('bad input on every route leaves no trace in an error or in the log', async () => {
  const printed = [vi.spyOn(console, 'error'), vi.spyOn(console, 'warn')];
  const baton = new TestBaton({ env: { BATON_LIMIT_FAILED_SIGN_INS_PER_MINUTE: '1000' } });
  onTestFinished(() => baton.dispose());
  const routes = await startAndListRoutes(baton);
  const strays = ['/nowhere/*', '/api/nowhere/*', '/%zz/*', `/api/segment/${'x'.repeat(200)}*`];

  const leaks = new Set();
  for (const route of [...routes, ...strays.map((url) => ({ method: 'GET', url }))]) {
    if (['HEAD', 'OPTIONS'].includes(route.method)) continue;
    const path = pathOf(route, { key: 'email', field: 'email', '*': EMAIL });

    for (const body of takesBody(route) ? BODIES : [undefined]) {
      for (const key of [ADMIN_KEY, PASSWORD]) {
        const response = await baton.withKey(key).fetch(`${path}?key=${key}`, {
          method: route.method,
          headers: { 'content-type': 'application/json', origin: baton.url },
          body,
        });
        const text = await response.text();
        const isLeak = [SECRETS, PERSONAL, STACK].some((pattern) => pattern.test(text));
        if (response.status === 500 || (!response.ok && isLeak)) {
          leaks.add(`${route.method} ${route.url}: ${text.slice(0, 200)}`);
        }
      }
    }
  }
  expect([...leaks]).toEqual([]);

  const stray = new WebSocket(
    `${baton.url.replace('http', 'ws')}/api/me/email/${EMAIL}?key=${ADMIN_KEY}`,
  );
  await once(stray, 'close');

  expect(baton.logLines.length).toBeGreaterThan(routes.length);
  expect(baton.logLines.filter((line) => SECRETS.test(line) || PERSONAL.test(line))).toEqual([]);
  for (const spy of printed) expect(spy).not.toHaveBeenCalled();
});

test('a GraphQL error repeats neither a bad variable nor the person who was not found', async () => {
  const baton = await startBaton();
  const connect =
    'mutation ($input: CreateConnectionInput!) { createConnection(input: $input) { id } }';
  const erase = 'mutation ($identity: IdentityInput!) { eraseProfile(identity: $identity) { id } }';

  for (const [query, variables] of [
    [connect, { input: { name: 'Mail', settings: { password: PASSWORD } } }],
    [connect, { input: { name: 'Mail', provider: 'smtp', settings: { password: [PASSWORD] } } }],
    [
      connect,
      { input: { name: 'Hook', provider: 'webhook', settings: { url: `ftp://a:${PASSWORD}@` } } },
    ],
    [erase, { identity: { key: 'email', value: EMAIL } }],
    [erase, { identity: { key: 'email', value: [EMAIL] } }],
    [erase, { identity: { key: 'email', value: EMAIL, more: 1 } }],
  ]) {
    const refusal = JSON.stringify(await baton.refusal(query, variables));
    for (const pattern of [SECRETS, PERSONAL, STACK]) expect(refusal).not.toMatch(pattern);
  }
});

test('a bug is logged with its place, but without what the error carries', async () => {
  const baton = await startBaton();
  const cause = new Error(`No login with ${ADMIN_KEY} at postgres://baton:${PASSWORD}@db/baton`);
  const bug = Object.assign(new TypeError(`Cannot mail ${EMAIL}\nin "Oaxaca"`, { cause }), {
    code: '23505',
    detail: `Key (email)=(${EMAIL}) exists.`,
  });
  vi.spyOn(baton.app.store, 'appendMany').mockRejectedValue(bug);

  const track = 'mutation { track(events: [{ event: "view", userId: "1" }]) { accepted } }';
  const answers = [
    JSON.stringify(await baton.request(track)),
    JSON.stringify(await (await baton.subscribe(track)).next()),
    await (await baton.fetch('/collect/json', { method: 'POST', body: '{"_uid": "a"}' })).text(),
  ];
  for (const answer of answers) {
    expect(answer).toContain('INTERNAL_SERVER_ERROR');
    expect(answer).not.toMatch(/Cannot mail|23505|\.ts/);
  }
  baton.app.logger.error(bug);
  baton.app.logger.warn({ err: bug }, bug.message);

  const logged = baton.logLines.map((line) => JSON.parse(line)).filter(({ err }) => err);
  expect(logged).toHaveLength(5);
  for (const { err } of logged) {
    expect(err).toEqual({
      type: 'TypeError',
      code: '23505',
      message: 'Cannot mail [hidden] in [hidden]',
      stack: expect.arrayContaining([expect.stringContaining('leaks.test.ts')]),
      cause: expect.objectContaining({ message: 'No login with [hidden] at [hidden]' }),
    });
  }
  for (const pattern of [SECRETS, PERSONAL]) expect(baton.logLines.join()).not.toMatch(pattern);
});

test('with an https address, browsers are told to keep to it', async () => {
  const baton = await startBaton({ env: { BATON_PUBLIC_URL: 'https://baton.example' } });
  const { headers } = await baton.fetch('/healthz');
  expect(headers.get('strict-transport-security')).toBe('max-age=15552000');
});
