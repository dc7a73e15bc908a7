import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { App } from '../app/app.ts';
import { Refusal } from '../domain/common/refusal.ts';
import { closeSockets } from './draining.ts';

const ALWAYS_OPEN = ['/healthz', '/readyz', '/metrics'];

function isAlwaysOpen(request: FastifyRequest): boolean {
  return ALWAYS_OPEN.includes(request.routeOptions.url ?? '');
}

export function whyNotReady(app: App, isReady: boolean): Refusal | undefined {
  if (app.models.runner.failure) return app.models.runner.failure;
  if (isReady) return undefined;
  return new Refusal('Baton is catching up with its log.', { code: 'UNAVAILABLE' });
}

/** Until `isReady`, every other route answers 503: its read models would be out of date. */
export function addHealth(server: FastifyInstance, app: App, isReady: () => boolean): void {
  const problem = () => whyNotReady(app, isReady());

  server.addHook('onRequest', (request, _reply, done) => {
    done(isAlwaysOpen(request) ? undefined : problem());
  });

  // What was read from read models that stopped meanwhile cannot be trusted.
  server.addHook('onSend', (request, reply, _payload, done) => {
    const { failure } = app.models.runner;
    if (failure && reply.statusCode < 400 && !isAlwaysOpen(request)) done(failure);
    else done();
  });
  app.models.runner.halts.add(() => closeSockets(server, "Baton's read models have stopped."));

  server.get('/healthz', async () => ({ status: 'ok' }));
  server.get('/readyz', async () => {
    // Such a log can still be read, so other routes go on.
    const refusal = problem() ?? app.store.failure;
    if (refusal) throw refusal;
    return { status: 'ready' };
  });
}
