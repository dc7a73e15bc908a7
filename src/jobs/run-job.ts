import { newId } from '../app/ids.ts';
import { type Job, laneOf } from '../app/jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../app/journal.ts';
import type { Basics, Reads, Uses } from '../app/services.ts';
import { untilWritten } from '../app/turns.ts';
import type { JobState } from '../domain/job/job.ts';
import { jobsStream } from '../domain/log/streams.ts';
import { ActiveRun, LEASE_MS } from './active-run.ts';

type Deps = Basics & Uses<'jobs' | 'journal' | 'reactors' | 'turns'> & Reads<'jobs' | 'runner'>;

const ROUNDS_MAX = 100;

/** Runs a job if it is due and no other worker has it. Answers whether it ran. */
export function runJob(app: Deps, id: string, shutdown?: AbortSignal): Promise<boolean> {
  const runId = newId();
  const attempt = async () => {
    await app.models.runner.caughtUp();
    const job = app.jobs.findRunnable(id);
    const before = job && !shutdown?.aborted && (await claim(app, job, runId));
    if (!before) return false;

    await new ActiveRun(app, job, runId, before.isRequested).execute(shutdown);
    return true;
  };

  const running = attempt().finally(() => app.jobs.ownRuns.delete(runId));
  app.jobs.ownRuns.set(runId, running);
  return running;
}

/**
 * Runs due reactors and jobs in this process until none is due or in hand. It waits for no back-off or
 * schedule, so a test moves its clock and calls it again.
 */
export async function runDueJobs(app: Deps): Promise<void> {
  for (let round = 0; round < ROUNDS_MAX; round++) {
    await Promise.all(app.jobs.ownRuns.values());
    await app.models.runner.caughtUp();
    let hasReacted = false;
    for (const reactor of app.reactors) hasReacted = (await reactor.runIfDue()) || hasReacted;

    const due = app.jobs.due();
    if (!hasReacted && due.length === 0 && app.jobs.ownRuns.size === 0) return;
    await Promise.all(due.map(({ id }) => runJob(app, id)));
  }
  throw new Error(`Jobs are still due after ${ROUNDS_MAX} rounds: one of them gets nothing done.`);
}

/**
 * Answers with the job as it was before. A connection's jobs share a stream, so its revision
 * guards the job and the limit at once.
 */
async function claim(app: Deps, job: Job, runId: string): Promise<JobState | false> {
  const lane = laneOf(job);
  if (!app.jobs.mayStart(job) || !app.jobs.hasWork(job)) return false;

  const attempt = async () => {
    if (!app.jobs.mayStart(job)) return false;
    const before = app.jobs.stateOf(job);
    const { revision } = app.models.jobs.lane(lane);
    const data = { runId, nodeId: app.jobs.nodeId, leaseUntil: app.clock.now() + LEASE_MS };
    const fact = { type: 'JobStarted', subject: job.id, data } as const;
    const isClaimed = await app.journal.append(jobsStream(lane), revision, [fact], SYSTEM_ACTOR);
    return isClaimed ? before : undefined;
  };
  return app.turns.take(jobsStream(lane), () => untilWritten(attempt));
}
