import { expect, test } from 'vitest';
import { allowedAddresses, isPublicAddress } from '../../src/providers/network/address-guard.ts';
import { ok, startMockServer } from '../support/providers/mock-server.ts';
import { closing, contextFor, failureOf } from './harness.ts';

async function setUp(options = {}) {
  const server = closing(await startMockServer(() => ok('x'.repeat(100))));
  const { network } = contextFor({}, options);
  const get = (url = server.url) => network.request({ method: 'GET', url: new URL(url) });
  return { server, get };
}

// Classified only: nothing in this file connects to anything but its own server.
test.each([
  ...['0.0.0.0', '127.0.0.1', '10.0.0.1', '172.16.0.1', '192.168.1.1', '169.254.1.1', '100.64.0.1'],
  ...[
    '224.0.0.1',
    '255.255.255.255',
    '198.18.0.1',
    '::',
    '::1',
    'fe80::1',
    'fe80::1%eth0',
    'fd00::1',
  ],
  ...['::ffff:127.0.0.1', '::ffff:a00:1', '::7f00:1', '64:ff9b::a00:1', '2002:a00:1::', 'nonsense'],
])('%s is not public', (address) => {
  expect(isPublicAddress(address)).toBe(false);
});

test.each(['8.8.8.8', '172.32.0.1', '2606:4700::1', '::ffff:8.8.8.8'])(
  '%s is public',
  (address) => {
    expect(isPublicAddress(address)).toBe(true);
  },
);

test('a name passes only if all its addresses are public', async () => {
  const check = (addresses) =>
    allowedAddresses('hook.test', { allowPrivate: false, resolve: async () => addresses });

  expect(await check(['8.8.8.8'])).toEqual(['8.8.8.8']);
  expect(await failureOf(check(['8.8.8.8', '10.0.0.1']))).toMatchObject({ retryable: false });
  expect(await failureOf(check([]))).toMatchObject({ retryable: true });
});

test('loopback is refused however it is written', async () => {
  const { server, get } = await setUp({ allowPrivate: false, resolve: async () => ['127.0.0.1'] });

  for (const host of ['127.1', '2130706433', '0x7f.0.0.1', '[::ffff:127.0.0.1]', 'hook.test']) {
    expect((await failureOf(get(server.url.replace('127.0.0.1', host)))).message).toMatch(
      /private/,
    );
  }
  expect(server.calls).toEqual([]);
});

test('connects to the address that it checked, with no second lookup', async () => {
  const asked: string[] = [];
  const resolve = async (host) => asked.push(host) && ['127.0.0.1'];
  const { server, get } = await setUp({ resolve });

  await get(server.url.replace('127.0.0.1', 'hook.test'));
  expect(asked).toEqual(['hook.test']);
  expect(server.calls[0].headers.host).toMatch(/^hook\.test:/);
});

test('caps the size of a reply', async () => {
  const { get } = await setUp({ replyBytesMax: 99 });
  expect((await failureOf(get())).message).toMatch(/larger than 99 bytes/);
});

test('times out on a silent server and on a silent resolver', async () => {
  const { server, get } = await setUp({ timeoutMs: 50, resolve: () => new Promise(() => {}) });
  server.hang();

  for (const url of [server.url, 'http://hook.test']) {
    const failure = await failureOf(get(url));
    expect(failure).toMatchObject({
      retryable: true,
      message: expect.stringMatching(/did not answer/),
    });
  }
});
