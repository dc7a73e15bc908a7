import { setTimeout } from 'node:timers/promises';
import { SYSTEM } from './access/permissions.ts';
import { backlogOf, type JobStatus, listJobs, statusOf } from './jobs/jobs.ts';
import type { Basics, Reads, Uses } from './services.ts';

type Deps = Basics & Uses<'jobs' | 'store'> & Reads<'runner'>;

/** A scrape has to answer even if the store hangs. */
const STORE_EXPIRY_MS = 2_000;

export interface JobLoad {
  readonly kind: string;
  readonly status: JobStatus;
  readonly backlog: number;
}

/** The age of the oldest event that this node has not applied. Unknown if the store is away. */
export function projectionLagMs({ store, models, clock }: Deps): Promise<number | undefined> {
  const lag = store.readAll(models.runner.position, 1).then(
    ([next]) => (next ? Math.max(0, clock.now() - next.metadata.at) : 0),
    () => undefined,
  );
  return Promise.race([lag, setTimeout(STORE_EXPIRY_MS, undefined, { ref: false })]);
}

export async function jobLoads(app: Deps): Promise<JobLoad[]> {
  const loads: JobLoad[] = [];
  for (const job of listJobs(app, SYSTEM)) {
    const [status, backlog] = [await statusOf(app, job), await backlogOf(app, job)];
    loads.push({ kind: job.kind, status, backlog });
  }
  return loads;
}
