import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

/**
 * Starts the handlers of all requests that arrived in one turn of the event loop together. They then
 * take each step of their work one after another, while its code is still in the processor's
 * caches. Under load that is much quicker than each taking all its steps alone.
 */
export function addSharedTurn(server: FastifyInstance): void {
  let turn: Promise<void> | undefined;

  server.addHook('preHandler', () => {
    turn ??= nextTurn().then(() => {
      turn = undefined;
    });
    return turn;
  });
}
