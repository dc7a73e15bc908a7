import type { FastifyInstance } from 'fastify';
import { IDENTITY_ERROR_HEADER } from '../identity-token.ts';

const PREFLIGHT_SECONDS = 86_400;

/**
 * Lets any page call this plugin's routes, and answers preflights for `paths`. No route reads a
 * cookie, so a page gains nothing from its visitor's browser.
 */
export function allowAnyOrigin(server: FastifyInstance, paths: readonly string[]): void {
  // Set on the way out, so that refusals from outer hooks can be read too.
  server.addHook('onSend', (_request, reply, _payload, done) => {
    reply.header('access-control-allow-origin', '*');
    reply.header('access-control-expose-headers', `retry-after, ${IDENTITY_ERROR_HEADER}`);
    done();
  });

  for (const path of paths) {
    server.options(path, ({ headers }, reply) => {
      reply.header('access-control-allow-methods', 'GET, POST');
      reply.header('access-control-allow-headers', headers['access-control-request-headers'] ?? '');
      reply.header('access-control-max-age', PREFLIGHT_SECONDS);
      reply.code(204).send();
    });
  }
}
