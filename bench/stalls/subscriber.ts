import { once } from 'node:events';
import WebSocket from 'ws';
import { ADMIN_KEY } from '../support/node.ts';
import type { BenchServer } from '../support/server.ts';

const ACTIVITY = 'subscription { activity { entry { type at data } profile { id } } }';

/** A socket that is subscribed to `activity`. `received` resolves once it has had that many. */
export async function subscribeToActivity(server: BenchServer, expected: number) {
  const socket = new WebSocket(
    `${server.url.replace('http', 'ws')}/graphql`,
    'graphql-transport-ws',
  );
  const ask = (message: object) => {
    socket.send(JSON.stringify(message));
    return once(socket, 'message');
  };
  await once(socket, 'open');
  await ask({ type: 'connection_init', payload: { authorization: `Bearer ${ADMIN_KEY}` } });
  socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload: { query: ACTIVITY } }));
  await ask({ type: 'ping' });

  let count = 0;
  const received = new Promise<void>((resolve) => {
    socket.on('message', () => {
      if (++count === expected) resolve();
    });
  });
  return { socket, received };
}
