import type { FastifyInstance } from 'fastify';
import { SECOND_MS } from '../domain/common/time.ts';

const GOING_AWAY = 1001;
const SWEEP_MS = 100;

export function closeSockets(server: FastifyInstance, reason: string): void {
  for (const socket of server.websocketServer.clients) socket.close(GOING_AWAY, reason);
}

/**
 * Makes `close` answer the requests that have begun, and then end every connection. Left alone,
 * it waits for each kept-alive one to time out, and for ever for a client that has gone silent.
 */
export function addDraining(server: FastifyInstance, drainSeconds: number): void {
  let isDraining = false;

  server.addHook('onSend', (_request, reply, _payload, done) => {
    if (isDraining) reply.header('connection', 'close');
    done();
  });

  server.addHook('preClose', async () => {
    isDraining = true;
    closeSockets(server, 'Baton is shutting down.');

    // For a download whose headers had already gone.
    const sweep = setInterval(() => server.server.closeIdleConnections(), SWEEP_MS).unref();
    const deadline = setTimeout(() => {
      server.log.warn(`Cutting the connections that are still open after ${drainSeconds} s.`);
      server.server.closeAllConnections();
      for (const socket of server.websocketServer.clients) socket.terminate();
    }, drainSeconds * SECOND_MS).unref();

    server.server.once('close', () => {
      clearInterval(sweep);
      clearTimeout(deadline);
    });
  });
}
