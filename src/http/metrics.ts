import type { FastifyInstance } from 'fastify';
import { Counter, Histogram, Registry } from 'prom-client';
import type { App } from '../app/app.ts';
import { SECOND_MS } from '../domain/common/time.ts';

export function addMetrics(server: FastifyInstance, app: App): void {
  const registry = new Registry();
  const registers = [registry];

  const durations = new Histogram({
    name: 'baton_http_request_duration_seconds',
    help: 'How long requests took, by route and status.',
    labelNames: ['route', 'status'],
    registers,
  });
  new Counter({
    name: 'baton_events_projected_total',
    help: 'Events that this node has applied to its read models.',
    registers,
    collect() {
      this.reset();
      this.inc(app.models.runner.applied);
    },
  });

  server.addHook('onResponse', (request, reply, done) => {
    const labels = { route: request.routeOptions.url ?? 'unknown', status: reply.statusCode };
    durations.observe(labels, reply.elapsedTime / SECOND_MS);
    done();
  });
  server.get('/metrics', (_request, reply) => {
    reply.type(registry.contentType);
    return registry.metrics();
  });
}
