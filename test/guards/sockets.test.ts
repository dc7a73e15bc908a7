import { on, once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { startBaton } from '../support/baton.ts';

async function connect(baton) {
  const socket = new WebSocket(
    `${baton.url.replace('http', 'ws')}/graphql`,
    'graphql-transport-ws',
  );
  onTestFinished(() => socket.terminate());
  const messages = on(socket, 'message');
  const closed = once(socket, 'close').then(([code]) => code);
  const send = (message) => socket.send(JSON.stringify(message));

  async function ask(message) {
    send(message);
    return JSON.parse((await messages.next()).value[0]);
  }

  await once(socket, 'open');
  await ask({ type: 'connection_init', payload: { authorization: baton.key } });
  return { send, ask, closed };
}

const operation = (id, query) => ({ type: 'subscribe', id, payload: { query } });

test('a message that is too large closes its socket, and is not reported as a bug', async () => {
  const printed = vi.spyOn(console, 'error');
  const baton = await startBaton({ env: { BATON_LIMIT_SOCKET_MESSAGE_BYTES: '200' } });
  const { send, closed } = await connect(baton);

  send({ type: 'ping', payload: { padding: 'x'.repeat(200) } });
  expect(await closed).toBe(1009);
  expect(printed).not.toHaveBeenCalled();
  expect(baton.logLines.join()).not.toContain('"level":"error"');
});

test("a socket has a minute's worth of messages", async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_SOCKET_MESSAGES_PER_MINUTE: '3' } });
  const { send, ask, closed } = await connect(baton);

  await baton.clock.advance(60_000);
  for (let count = 0; count < 3; count++) {
    expect(await ask({ type: 'ping' })).toEqual({ type: 'pong' });
  }
  send({ type: 'ping' });
  expect(await closed).toBe(1013);
});

test('one operation too many is refused, and the socket stays of use', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_SOCKET_OPERATIONS: '2' } });
  const { send, ask } = await connect(baton);

  for (const id of ['1', '2']) send(operation(id, 'subscription { activity { __typename } }'));
  expect(await ask(operation('3', '{ __typename }'))).toMatchObject({
    id: '3',
    payload: [{ extensions: { code: 'LIMIT_EXCEEDED', limit: 'socketOperations' } }],
  });

  send({ type: 'complete', id: '1' });
  await ask({ type: 'ping' });
  expect(await ask(operation('4', '{ __typename }'))).toMatchObject({ id: '4', type: 'next' });
});
