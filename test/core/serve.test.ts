import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readSettings } from '../../src/cli/settings.ts';
import { startBaton } from '../support/baton.ts';
import { runCli, spawnCli } from '../support/cli.ts';
import { Client } from '../support/client.ts';

function emptyFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-serve-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

test('the first start prints keys that outlive it, and that it never stores', async () => {
  const data = emptyFolder();
  const serve = () => spawnCli(['serve', '--port', '0'], { BATON_DATA: data });

  const first = serve();
  const [, url, key] = await first.printed(/ready at (\S+)\s+Admin key +(\S+)\s+Write key +\S+\n/);
  await new Client(() => url, key).track({ event: 'view', userId: '1' });
  first.child.kill('SIGTERM');
  expect((await first.ended).code).toBe(0);

  expect(readFileSync(path.join(data, 'log.sqlite')).includes(key)).toBe(false);
  expect(statSync(path.join(data, 'secret')).mode & 0o077).toBe(0);

  const [, nextUrl] = await serve().printed(/ready at (\S+)\s+Admin key +as before/);
  expect(await new Client(() => nextUrl, key).size('all')).toBe(1);
});

test('a port in use is reported without a stack trace', async () => {
  const { port } = new URL((await startBaton()).url);
  const { code, stderr } = await runCli(['serve', '--port', port, '--data', emptyFolder()]);

  expect(code).toBe(1);
  expect(stderr).toMatch(/^baton: Cannot listen .* another program is using that port.*\n$/);
});

test.each([
  [{ BATON_PORT: 'http' }, /BATON_PORT must be a whole number/],
  [{ BATON_DEMO: 'perhaps' }, /BATON_DEMO must be one of/],
  [{ BATON_LIMIT_EVENT_BYTES: '0' }, /BATON_LIMIT_EVENT_BYTES/],
  [{ BATON_ADMIN_KEY: 'abc' }, /BATON_ADMIN_KEY must have at least 16 characters/],
  [{ BATON_ADMIN_KEY: ' fifteen-letters ' }, /at least 16 characters/],
  [{ BATON_ADMIN_KEY: 'x'.repeat(16), BATON_WRITE_KEY: 'x'.repeat(16) }, /not be the admin key/],
])('the settings %j are refused', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});

test('the wrong secret refuses to start, and the right one still opens the log', async () => {
  const baton = await startBaton();
  await baton.track({ event: 'view', userId: '1' });

  baton.env = { BATON_SECRET: 'another' };
  await expect(baton.restart()).rejects.toThrow(/not the secret/);
  baton.env = { BATON_SECRET: '' };
  await expect(baton.start()).rejects.toThrow(/needs the secret that it was made with/);

  baton.env = {};
  await baton.start();
  expect(await baton.size('all')).toBe(1);
});

test('a new BATON_ADMIN_KEY replaces the one before', async () => {
  const baton = await startBaton();
  baton.env = { BATON_ADMIN_KEY: 'sixteen-letters!' };
  await baton.restart();

  expect(await baton.refusal('{ me { name } }')).toMatchObject({ code: 'UNAUTHENTICATED' });
  expect(await baton.withKey('sixteen-letters!').graphql('{ me { name role } }')).toEqual({
    me: { name: 'admin', role: 'ADMIN' },
  });
});

test('health and metrics need no key', async () => {
  const anyone = (await startBaton()).withKey(undefined);

  expect((await anyone.fetch('/healthz')).status).toBe(200);
  expect((await anyone.fetch('/readyz')).status).toBe(200);
  expect(await (await anyone.fetch('/metrics')).text()).toContain('route="/readyz",status="200"');
});
