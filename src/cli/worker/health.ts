import Fastify, { type FastifyInstance } from 'fastify';
import type { App } from '../../app/app.ts';
import { whyNotReady } from '../../http/health.ts';

/** A server's two health routes, and nothing else. */
export function healthServer(app: App, isReady: () => boolean): FastifyInstance {
  return Fastify()
    .get('/healthz', async () => ({ status: 'ok' }))
    .get('/readyz', async (_request, reply) => {
      const refusal = whyNotReady(app, isReady()) ?? app.store.failure;
      if (!refusal) return { status: 'ready' };
      return reply.code(503).send({ error: { ...refusal.facts, message: refusal.message } });
    });
}
