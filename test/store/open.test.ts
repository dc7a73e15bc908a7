import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { startRelay } from '../support/relay.ts';
import { openForTest, UNAVAILABLE } from './support.ts';

// The servers named here are this test's own, and hang up on every caller.
async function refusalOf(template: string) {
  const relay = await startRelay('esdb://127.0.0.1');
  onTestFinished(relay.stop);
  relay.cut();

  const url = template.replace('HOST', new URL(relay.url).host);
  const error = await openForTest({ url }).catch((refusal) => refusal);
  expect(inspect(error, { depth: null })).not.toContain('hunter2');
  return error;
}

test.each([
  ['mysql://me:hunter2@HOST/db', 'must start with postgres://'],
  ['postgres://me:hunter2/x@HOST/db', 'Percent-encode'],
  ['esdb://me:x@hunter2@HOST', 'Percent-encode'],
  ['esdb://me:hunter2%@HOST', 'cannot be used'],
  ['esdb://me:hunter2@HOST?tls=maybe', 'is not of the form'],
  ['esdb://me:hunter2@HOST?ssl=true', 'has the option "ssl"'],
  ['esdb://me:hunter2@HOST?tlsCAFile=missing.pem', 'certificate file'],
])('%s is refused without showing the password', async (url, message) => {
  expect(await refusalOf(url)).toMatchObject({
    message: expect.stringContaining(message),
    facts: { code: 'BAD_USER_INPUT', field: 'BATON_STORE_URL' },
  });
});

test.each([
  'postgres://me:hunter2@HOST/db',
  'esdb://me:hunter2@HOST?tls=false',
  'esdb+discover://me:hunter2@HOST?tls=false&maxDiscoverAttempts=1',
])('%s is unavailable when the server is down', async (url) => {
  expect(await refusalOf(url)).toMatchObject(UNAVAILABLE);
});
