import { createClient } from 'graphql-ws';
import { describe, expect, test } from 'vitest';
import WebSocket from 'ws';
import { SESSION_SECONDS } from '../../src/app/access/sessions.ts';
import { ADMIN_KEY, startBaton, WRITE_KEY } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { inspect, inspectOnPhone, press, see, signIn, useConsole } from '../support/console.ts';

const JSON_BODY = { 'content-type': 'application/json' };

function startSession(baton, key, headers: object = { origin: baton.url }) {
  const init = { method: 'POST', headers: { ...JSON_BODY, ...headers } };
  return fetch(`${baton.url}/session`, { ...init, body: JSON.stringify({ key }) });
}

async function cookieFor(baton, key = ADMIN_KEY) {
  return (await startSession(baton, key)).headers.get('set-cookie').split(';')[0];
}

async function whoIs(baton, headers) {
  const init = { method: 'POST', headers: { ...JSON_BODY, ...headers } };
  const body = JSON.stringify({ query: '{ me { name } }' });
  const { data, errors } = await (await fetch(`${baton.url}/graphql`, { ...init, body })).json();
  return data?.me.name ?? errors[0].extensions.code;
}

async function whoIsOnSocket(baton, headers) {
  const socket = createClient({
    url: `${baton.url.replace('http', 'ws')}/graphql`,
    retryAttempts: 0,
    webSocketImpl: class extends WebSocket {
      constructor(url, protocol) {
        super(url, protocol, { headers });
      }
    },
  });
  const answer = socket.iterate<any>({ query: '{ me { name } }' }).next();
  const name = await answer.then(
    ({ value }) => value.data.me.name,
    ({ code }) => code,
  );
  await Promise.resolve(socket.dispose()).catch(() => {});
  return name;
}

test('the cookie is hidden from scripts and other sites, and does not hold the key', async () => {
  const baton = await startBaton();
  const cookie = (await startSession(baton, ADMIN_KEY)).headers.get('set-cookie');
  expect(cookie).toMatch(/; HttpOnly; SameSite=Strict$/);
  expect(cookie).not.toContain(ADMIN_KEY);

  const behindTls = { origin: 'https://baton.example', 'sec-fetch-site': 'same-origin' };
  const secure = (await startSession(baton, ADMIN_KEY, behindTls)).headers.get('set-cookie');
  expect(secure).toContain('; Secure');
});

test('only a key that may read starts a session, and only from the console', async () => {
  const baton = await startBaton();
  expect((await startSession(baton, 'wrong')).status).toBe(401);
  expect((await startSession(baton, 7)).status).toBe(400);
  expect((await startSession(baton, WRITE_KEY)).status).toBe(403);
  expect((await startSession(baton, ADMIN_KEY, { origin: 'https://other.example' })).status).toBe(
    403,
  );
});

test("the cookie counts only on requests and sockets from the console's own origin", async () => {
  const baton = await startBaton();
  const cookie = await cookieFor(baton);
  expect(await whoIs(baton, { cookie, origin: baton.url })).toBe('admin');
  expect(await whoIsOnSocket(baton, { cookie, origin: baton.url })).toBe('admin');

  for (const from of [
    {},
    { origin: 'null' },
    { origin: 'https://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: baton.url, 'sec-fetch-site': 'same-site' },
  ]) {
    expect(await whoIs(baton, { cookie, ...from })).toBe('UNAUTHENTICATED');
    expect(await whoIsOnSocket(baton, { cookie, ...from })).toBe(4403);
  }
});

test('a session needs nothing but the log, and ends with its key or its time', async () => {
  const baton = await startBaton();
  const admin = await cookieFor(baton);
  const editor = await cookieFor(baton, (await baton.as('EDITOR', 'ana')).key);
  const ask = (cookie) => whoIs(baton, { cookie, origin: baton.url });

  await baton.rebuild();
  expect(await ask(editor)).toBe('ana');
  expect(await ask(editor.replace(/\.(\d+)\./, '.9$1.'))).toBe('UNAUTHENTICATED');

  await baton.graphql('mutation { revokeKey(id: "ana") { id } }');
  expect(await ask(editor)).toBe('UNAUTHENTICATED');

  expect(await ask(admin)).toBe('admin');
  await baton.clock.advance(SESSION_SECONDS * 1000);
  expect(await ask(admin)).toBe('UNAUTHENTICATED');
});

describe.skipIf(!hasChromium)(`signing in (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a wrong key is explained, and a right one lasts until signing out', async () => {
    const baton = await startBaton();
    const page = await open(baton.withKey(undefined), '/settings/nowhere');
    await inspect(page, 'sign-in');

    await page.getByLabel('Key', { exact: true }).fill('wrong');
    await press(page, 'Sign in');
    await see(page, 'This key is unknown, or has been revoked.');
    expect(page.logged.splice(0)).toEqual([expect.stringContaining('401')]);

    await signIn(page, ADMIN_KEY);
    const response = await page.reload();
    await see(page, 'There is no such page');
    expect(response.headers()['content-security-policy']).toMatch(/^default-src 'none'/);
    expect(response.headers()['content-security-policy']).not.toContain('unsafe');
    expect(await page.evaluate(() => document.cookie)).toBe('');

    await baton.track({ event: 'identify', email: 'ana@example.com' });
    const other = await page.context().newPage();
    await other.goto('/people');
    await see(other, 'ana@example.com');

    await press(page, 'admin Administrator');
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await page.waitForURL(`${baton.url}/`);
    await see(page, 'Use the key that your administrator made for you.');
    expect(await page.context().cookies()).toEqual([]);

    await see(other, 'Your session has ended');
    const cover = other.locator('.mantine-Modal-overlay');
    expect(await cover.evaluate((each) => getComputedStyle(each).backgroundColor)).toMatch(
      /^rgb\(|^color\([^/]*$/,
    );
    await inspectOnPhone(other, 'signed-out-elsewhere');
    await signIn(page, ADMIN_KEY);
    await cover.waitFor({ state: 'hidden' });
  });
});
