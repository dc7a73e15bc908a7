import { setMaxListeners } from 'node:events';
import path from 'node:path';
import type { App } from '../app/app.ts';
import type { Job } from '../app/jobs/job-kind.ts';
import { ReactorLoop } from '../app/reactors/reactor-loop.ts';
import { MINUTE_MS } from '../domain/common/time.ts';
import { dispatcher } from './dispatcher.ts';
import { EmbeddedQueue } from './embedded-queue.ts';
import type { JobQueue, Ticket } from './job-queue.ts';
import { runJob } from './run-job.ts';

export interface JobOptions {
  readonly dataDir: string;
  /** Without it, the queue is a file in the data folder. */
  readonly redisUrl?: string;
  /** Without it, this node only puts due jobs on the queue for others. */
  readonly runsJobs: boolean;
}

/**
 * Puts due jobs on the queue and works on them. Call it once the app has caught up with the log.
 * Returns a function that interrupts what is running, and waits until that is logged.
 */
export async function startJobs(app: App, options: JobOptions): Promise<() => Promise<void>> {
  const onError = errorReporter(app);
  const queue = await openQueue(app, options, onError);
  const shutdown = new AbortController();
  setMaxListeners(0, shutdown.signal);

  const handle = async ({ id }: Ticket) => {
    // The job, or another of its connection, may be due as soon as the run is out of hand.
    if (await runJob(app, id, shutdown.signal)) app.jobs.hints.emit();
  };
  if (options.runsJobs) queue.work(handle, app.limits.jobsPerNode);

  // Nothing waits for the queue, which may be away.
  const adding = new Set<string>();
  const offer = ({ id, kind }: Job) => {
    if (adding.has(id) || shutdown.signal.aborted) return;
    // Each worker sees an urgent job in the log, and takes it without waiting for a free place.
    if (kind.isUrgent && !options.runsJobs) return;

    adding.add(id);
    (kind.isUrgent ? handle({ id }) : queue.add({ id }))
      .catch((error) => shutdown.signal.aborted || onError(error))
      .finally(() => adding.delete(id));
  };
  const dispatching = new ReactorLoop(app, dispatcher(offer));
  dispatching.start();

  return async () => {
    shutdown.abort();
    await dispatching.stop();
    await queue.close();
    await Promise.allSettled(app.jobs.ownRuns.values());
  };
}

async function openQueue(
  app: App,
  { dataDir, redisUrl }: JobOptions,
  onError: (error: unknown) => void,
): Promise<JobQueue> {
  if (!redisUrl) return new EmbeddedQueue(path.join(dataDir, 'jobs.sqlite'), onError);

  const { BullmqQueue } = await import('./bullmq-queue.ts');
  return new BullmqQueue({ url: redisUrl, name: app.logId, onError });
}

/** A Redis that is away fails many times a second, so each message is logged once a minute. */
function errorReporter({ logger, clock }: App): (error: unknown) => void {
  let logged = new Set<string>();
  let since = clock.now();

  return (error) => {
    if (clock.now() - since >= MINUTE_MS) [logged, since] = [new Set(), clock.now()];
    // Only the text: an error of ioredis carries its command, which may be AUTH.
    const cause = String(error);
    if (!logged.has(cause)) logger.error({ cause }, 'The job queue has a problem.');
    logged.add(cause);
  };
}
