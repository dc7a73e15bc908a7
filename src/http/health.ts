import type { FastifyInstance } from 'fastify';
import type { App } from '../app/app.ts';
import { Refusal } from '../domain/common/refusal.ts';

const ALWAYS_OPEN = ['/healthz', '/readyz', '/metrics'];

/** Until `isReady`, every other route answers 503: its read models would be out of date. */
export function addHealth(server: FastifyInstance, app: App, isReady: () => boolean): void {
  function problem(): Refusal | undefined {
    if (app.models.runner.failure) return app.models.runner.failure;
    if (isReady()) return undefined;
    return new Refusal('Baton is catching up with its log.', { code: 'UNAVAILABLE' });
  }

  server.addHook('onRequest', (request, _reply, done) => {
    done(ALWAYS_OPEN.includes(request.routeOptions.url ?? '') ? undefined : problem());
  });

  server.get('/healthz', async () => ({ status: 'ok' }));
  server.get('/readyz', async () => {
    const refusal = problem();
    if (refusal) throw refusal;
    return { status: 'ready' };
  });
}
