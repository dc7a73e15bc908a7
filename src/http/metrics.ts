import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { App } from '../app/app.ts';
import { couponStatuses } from '../app/coupons/pools.ts';
import { jobLoads, projectionLagMs } from '../app/vitals.ts';
import { SECOND_MS } from '../domain/common/time.ts';

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

/** Its observers cannot be stopped, so a process has one set, from its first scrape on. */
let processRegistry: Registry | undefined;

function processMetrics(): Promise<string> {
  if (!processRegistry) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry });
  }
  return processRegistry.metrics();
}

/** Every label's value comes from the code, never from a request or an account's data. */
export class Metrics {
  private readonly registry = new Registry();
  private scraping: Promise<string> | undefined;

  readonly requests = this.histogram(
    'baton_http_request_duration_seconds',
    'How long requests took, by route and status.',
    ['route', 'status'],
  );
  readonly operations = this.histogram(
    'baton_graphql_operation_duration_seconds',
    'How long GraphQL requests took, by their first field and first error code.',
    ['field', 'code'],
  );
  private readonly collected = this.counter(
    'baton_events_collected_total',
    'Events sent to this node, by what became of them.',
    ['result'],
  );
  private readonly projected = this.counter(
    'baton_events_projected_total',
    'Events that this node has applied to its read models.',
  );
  private readonly pending = this.gauge('baton_events_pending', 'Events that wait for the disk.');
  private readonly storeUp = this.gauge('baton_store_up', '1 if the store answered this scrape.');
  private readonly lag = this.gauge(
    'baton_projection_lag_seconds',
    'The age of the oldest event that this node has not applied.',
  );
  private readonly jobs = this.gauge('baton_jobs', 'Jobs, by kind and status.', ['kind', 'status']);
  private readonly backlog = this.gauge('baton_job_backlog', 'People who wait for a job.', [
    'kind',
  ]);
  private readonly pools = this.gauge('baton_coupon_pools', 'Coupon pools in use, by status.', [
    'status',
  ]);

  constructor(private readonly app: App) {}

  /** Scrapes that overlap share one reading. */
  scrape(): Promise<string> {
    this.scraping ??= this.read().finally(() => {
      this.scraping = undefined;
    });
    return this.scraping;
  }

  private async read(): Promise<string> {
    const { intake, models } = this.app;
    const lagMs = await projectionLagMs(this.app);
    const areJobsKnown = lagMs !== undefined && models.runner.isCurrent();
    const loads = areJobsKnown ? await jobLoads(this.app) : [];
    for (const metric of [this.collected, this.projected, this.jobs, this.backlog, this.pools])
      metric.reset();

    for (const [result, count] of Object.entries(intake.totals)) {
      this.collected.inc({ result }, count);
    }
    this.projected.inc(models.runner.applied);
    this.pending.set(intake.pending);
    this.storeUp.set(lagMs === undefined ? 0 : 1);
    this.lag.set((lagMs ?? Number.NaN) / SECOND_MS);
    for (const { kind, status, backlog } of loads) {
      this.jobs.inc({ kind, status });
      this.backlog.inc({ kind }, backlog);
    }
    for (const status of areJobsKnown ? couponStatuses(this.app) : []) this.pools.inc({ status });
    return `${await this.registry.metrics()}\n${await processMetrics()}`;
  }

  private histogram(name: string, help: string, labelNames: string[]) {
    return new Histogram({ name, help, labelNames, buckets: BUCKETS, registers: [this.registry] });
  }

  private counter(name: string, help: string, labelNames: string[] = []) {
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, labelNames: string[] = []) {
    return new Gauge({ name, help, labelNames, registers: [this.registry] });
  }
}

/** Times and logs each request by its route. Its URL may hold a key or an identifier. */
export function addMetrics(server: FastifyInstance, metrics: Metrics): void {
  server.addHook('onResponse', ({ method, routeOptions, log }, reply, done) => {
    const labels = { route: routeOptions.url ?? 'unknown', status: reply.statusCode };
    metrics.requests.observe(labels, reply.elapsedTime / SECOND_MS);
    if (log.level === 'debug') {
      log.debug({ method, ...labels, ms: Math.round(reply.elapsedTime) }, 'Answered a request.');
    }
    done();
  });

  server.get('/metrics', (request, reply) => {
    server.gate.admitPublic(request);
    reply.type(Registry.PROMETHEUS_CONTENT_TYPE);
    return metrics.scrape();
  });
}
