import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { ApiClient } from '../../src/cli/api-client.ts';

type Reply = (response: ServerResponse) => void;

const json =
  (body: object): Reply =>
  (response) =>
    response.end(JSON.stringify(body));
const status =
  (code: number, headers = {}): Reply =>
  (response) =>
    response.writeHead(code, headers).end('<html>');
const failure = (extensions: object) => json({ errors: [{ message: 'No.', extensions }] });
const hangUp: Reply = (response) => response.destroy();

/** A stand-in for the faults that a healthy server cannot be made to show. The last reply repeats. */
async function scripted(...replies: Reply[]) {
  const server = createServer((_request, response) =>
    (replies.length > 1 ? replies.shift() : replies[0])(response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => new Promise<any>((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(stop);

  const pauses: number[] = [];
  const url = `http://127.0.0.1:${(server.address() as any).port}`;
  const client = new ApiClient({ url, key: 'k', pause: async (ms) => void pauses.push(ms) });
  return { pauses, stop, ask: () => client.request('{ ok }', {}, z.unknown()) };
}

test('a busy or restarting server is asked again, after the time that it names', async () => {
  const { ask, pauses } = await scripted(
    status(503),
    status(429, { 'retry-after': '7' }),
    failure({ code: 'OVERLOADED', retryAfterSeconds: 3 }),
    failure({ code: 'UNAVAILABLE' }),
    hangUp,
    json({ data: { ok: true } }),
  );

  expect(await ask()).toEqual({ ok: true });
  expect(pauses).toEqual([500, 7000, 3000, 4000, 8000]);
});

test('it gives up in the end', async () => {
  const { ask } = await scripted(status(503));
  await expect(ask()).rejects.toThrow('Gave up after 10 tries');
});

test.each([
  ['The server refused: No.', failure({ code: 'BAD_USER_INPUT' })],
  ['may not do this', failure({ code: 'FORBIDDEN' })],
  ['did not answer as Baton does (HTTP 404)', status(404)],
  ['pointing to /login', status(302, { location: '/login' })],
])('is not asked again: %s', async (message, reply) => {
  const { ask, pauses } = await scripted(reply);

  await expect(ask()).rejects.toThrow(message);
  expect(pauses).toEqual([]);
});

test('no server is reported at once', async () => {
  const { ask, stop, pauses } = await scripted(hangUp);
  await stop();

  await expect(ask()).rejects.toThrow(/ECONNREFUSED.*baton serve/);
  expect(pauses).toEqual([]);
});
