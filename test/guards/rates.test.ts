import { expect, test } from 'vitest';
import { ADMIN_KEY, startBaton, WRITE_KEY } from '../support/baton.ts';

const TWO_A_MINUTE = { BATON_LIMIT_PUBLIC_REQUESTS_PER_MINUTE: '2' };
const ME = '{ me { role } }';

const post = (client, path, headers = {}) =>
  client.fetch(path, { method: 'POST', headers, body: '{"_uid": "a", "anonymousId": "a"}' });

async function statuses(...requests) {
  const answers = [];
  for (const request of requests) answers.push((await request()).status);
  return answers;
}

test.each([
  ['POST', '/c/a', undefined],
  ['POST', '/collect/json', WRITE_KEY],
  ['POST', '/collect/bulk', WRITE_KEY],
  ['POST', '/v1/identify', WRITE_KEY],
  ['GET', '/api/personalize/a/user/_uid/a', undefined],
  ['GET', '/links/click/forged', undefined],
  ['POST', '/callbacks/none', undefined],
  ['GET', '/metrics', undefined],
])('%s %s is held to the public rate, which comes back with time', async (method, path, key) => {
  const baton = await startBaton({ env: TWO_A_MINUTE });
  const client = baton.withKey(key);
  const ask = () => (method === 'GET' ? client.fetch(path) : post(client, path));

  expect(await statuses(ask, ask)).not.toContain(429);
  const refused = await ask();
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '30']);

  await baton.clock.advance(30_000);
  expect(await statuses(ask, ask)).toEqual([expect.toSatisfy((status) => status !== 429), 429]);
});

test('a secret key has no rate, and a refused page can read why', async () => {
  const baton = await startBaton({ env: TWO_A_MINUTE });
  const server = await baton.as('INGEST');
  const visit = () => post(baton.withKey(undefined), '/c/a');
  const send = () => post(server, '/v1/identify');

  expect(await statuses(visit, visit, send, send, send)).toEqual([200, 200, 200, 200, 200]);
  const refused = await visit();
  expect(refused.headers.get('access-control-allow-origin')).toBe('*');
  expect(await refused.json()).toMatchObject({ limit: 'publicRequestsPerMinute' });
});

const from = (baton, address) => () =>
  post(baton.withKey(undefined), '/c/a', { 'x-forwarded-for': address });

test('behind a trusted proxy each visitor, or IPv6 network, has a rate of their own', async () => {
  const baton = await startBaton({ env: { ...TWO_A_MINUTE, BATON_TRUSTED_PROXIES: '127.0.0.1' } });

  for (const one of [
    ['192.0.2.1', '198.51.100.9, 192.0.2.1', '::ffff:192.0.2.1'],
    ['192.0.2.2', '192.0.2.2:5001', '192.0.2.2:5002'],
    ['2001:db8:0:1::1', '2001:db8:0:1::2', '[2001:db8:0:1::3]:443'],
    ['2001:db8:0:2::1', '2001:db8:0:2::1', '2001:db8:0:2::1'],
  ]) {
    expect(await statuses(...one.map((each) => from(baton, each))), one[0]).toEqual([
      200, 200, 429,
    ]);
  }
  expect(baton.logLines.join()).not.toContain('BATON_TRUSTED_PROXIES');
});

test("anyone else's forwarding header is not believed, and the log says so once", async () => {
  const baton = await startBaton({ env: TWO_A_MINUTE });
  const visits = [1, 2, 3, 4].map((host) => from(baton, `192.0.2.${host}`));
  expect(await statuses(...visits)).toEqual([200, 200, 429, 429]);
  expect(baton.logLines.filter((line) => line.includes('BATON_TRUSTED_PROXIES'))).toHaveLength(1);
});

const signIn = (baton, key) =>
  baton.withKey(undefined).fetch('/session', {
    method: 'POST',
    headers: { 'content-type': 'application/json', origin: baton.url },
    body: JSON.stringify({ key }),
  });

test.each([
  ['the console', signIn],
  ['GraphQL', (baton, key) => baton.withKey(key).request(ME)],
  ['a socket', (baton, key) => baton.withKey(key).subscribe(ME).catch(String)],
  ['REST', (baton, key) => baton.withKey(undefined).fetch(`/api/segment?key=${key}`)],
  ['Segment', (baton, key) => post(baton.withKey(key), '/v1/identify')],
  ['a download', (baton, key) => baton.withKey(key).fetch('/audiences/all/members.csv')],
])('after ten wrong keys through %s, a right guess looks like a wrong one', async (_way, guess) => {
  const baton = await startBaton();
  for (let count = 0; count < 9; count++) await guess(baton, `guess-${count}`);
  expect((await signIn(baton, ADMIN_KEY)).status).toBe(200);
  await guess(baton, 'guess-9');

  const answers = [];
  for (const key of [ADMIN_KEY, 'guess-0', 'guess-10']) {
    answers.push(await (await signIn(baton, key)).json());
  }
  const refusal = { code: 'OVERLOADED', limit: 'failedSignInsPerMinute', retryAfterSeconds: 6 };
  expect(answers[0].error).toMatchObject(refusal);
  expect(answers.slice(1)).toEqual([answers[0], answers[0]]);

  await baton.clock.advance(6_000);
  expect((await signIn(baton, ADMIN_KEY)).status).toBe(200);
});

test('guessing locks out neither generated keys nor the public key', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_FAILED_SIGN_INS_PER_MINUTE: '1' } });
  const editor = await baton.as('EDITOR');
  await signIn(baton, 'guess');

  expect((await baton.request(ME)).status).toBe(429);
  expect((await editor.request(ME)).status).toBe(200);
  expect((await post(baton.withKey(WRITE_KEY), '/collect/json')).status).toBe(200);
});

test('a program that repeats one old key locks nobody out', async () => {
  const baton = await startBaton();
  for (let count = 0; count < 20; count++) {
    expect((await baton.withKey('revoked-long-ago').request(ME)).status).toBe(401);
  }
  expect((await baton.request(ME)).status).toBe(200);
});
