import { getAny } from '../../domain/catalog/lookup.ts';
import { notFound } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { JobState, Run } from '../../domain/job/job.ts';
import { jobsStream } from '../../domain/log/streams.ts';
import type { LoggedRun } from '../../projections/jobs/job-projection.ts';
import type { Caller } from '../access/permissions.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { type Job, type JobSpec, laneOf } from './job-kind.ts';
import { importWait } from './running-import.ts';

type Deps = Basics & Uses<'jobs' | 'journal'> & Reads<'imports' | 'jobs' | 'runner'>;

export type JobStatus = 'IDLE' | 'WAITING' | 'RUNNING' | 'FAILING' | 'CANCELLED';

export interface JobFilter {
  readonly id?: string | null;
  readonly kind?: string | null;
  readonly audience?: string | null;
  readonly connection?: string | null;
}

/** A job as it stood at one moment. */
export interface JobView extends JobSpec, Pick<JobState, 'failures' | 'error'> {
  readonly id: string;
  readonly kind: string;
  readonly standing: Exclude<JobStatus, 'WAITING'>;
  readonly lastRun: (Run & { readonly jobId: string }) | undefined;
  readonly nextRunAt: Instant | undefined;
}

function viewOf({ jobs }: Uses<'jobs'>, job: Job): JobView {
  const { run, failures, error, isCancelled } = jobs.stateOf(job);
  const standing = () => {
    if (isCancelled) return 'CANCELLED';
    // A retry that has got nothing done yet is no sign of recovery.
    if (jobs.isRunning(job.id) && (failures === 0 || run?.done)) return 'RUNNING';
    return failures > 0 ? 'FAILING' : 'IDLE';
  };

  return {
    ...job,
    kind: job.kind.name,
    standing: standing(),
    failures,
    error,
    lastRun: run && { ...run, jobId: job.id },
    nextRunAt: isCancelled ? undefined : (jobs.heldUntil(job) ?? jobs.scheduledAt(job)),
  };
}

/** Telling an idle job from a waiting one takes work, so it is done only for those who ask. */
export async function statusOf(app: Uses<'jobs'>, job: JobView): Promise<JobStatus> {
  return job.standing === 'IDLE' && (await backlogOf(app, job)) > 0 ? 'WAITING' : job.standing;
}

/** What holds its work back, other than a failure of its own. */
export async function waitingFor(app: Deps, view: JobView): Promise<string | undefined> {
  const { id } = view;
  const job = app.jobs.find(id);
  if (!job) return undefined;

  const { pause } = app.models.jobs.lane(laneOf(job));
  const isHeld =
    job.kind.pausesConnection && pause && view.failures === 0 && app.jobs.heldUntil(job);
  const error = isHeld ? app.jobs.stateOf({ id: pause.jobId }).error : undefined;
  const cause = job.kind.blocker(job.subject) ?? (error && `Its connection is paused. ${error}`);
  if (cause) return cause;

  const wait = importWait(app);
  return wait && (await statusOf(app, view)) === 'WAITING' ? wait : undefined;
}

export async function backlogOf(app: Uses<'jobs'>, { id, subject }: JobView): Promise<number> {
  return (await app.jobs.find(id)?.kind.backlog(subject)) ?? 0;
}

export function refusedBy(app: Uses<'jobs'>, { id, subject }: JobView): number {
  return app.jobs.find(id)?.kind.refused(subject) ?? 0;
}

function matcher(app: Basics, caller: Caller, filter: JobFilter): (job: Job) => boolean {
  const catalog = app.read(caller);
  const { id, kind, audience, connection } = filter;
  const audienceId =
    audience == null ? null : getAny(catalog, 'audiences', audience, 'audience').id;
  const connectionId =
    connection == null ? null : getAny(catalog, 'connections', connection, 'connection').id;

  return (job) =>
    (id == null || job.id === id) &&
    (kind == null || job.kind.name === kind) &&
    (audienceId === null || job.audienceId === audienceId) &&
    (connectionId === null || job.connectionId === connectionId);
}

export function listJobs(
  app: Basics & Uses<'jobs'>,
  caller: Caller,
  filter: JobFilter = {},
): JobView[] {
  const matches = matcher(app, caller, filter);
  return app.jobs
    .all()
    .filter(matches)
    .map((job) => viewOf(app, job));
}

export function findJob(
  app: Basics & Uses<'jobs'>,
  caller: Caller,
  id: string,
): JobView | undefined {
  app.authorize(caller, 'read');
  const job = app.jobs.find(id);
  return job && viewOf(app, job);
}

/** The latest runs of the jobs that match, newest first. */
export function listRuns(
  app: Deps,
  caller: Caller,
  filter: JobFilter,
  { first, after }: PageRequest,
): Page<LoggedRun> {
  const ids = listJobs(app, caller, filter).map(({ id }) => id);
  checkPageSize(first, app.limits);
  const last = numberCursor(after);

  const runs = app.models.jobs.runsOf(ids);
  const rest = runs.filter(({ sequence }) => last < 0 || sequence < last);
  const nodes = rest.slice(0, first);
  const endCursor = nodes.at(-1)?.sequence.toString() ?? null;
  return {
    nodes,
    pageInfo: { hasNextPage: rest.length > first, endCursor },
    totalCount: runs.length,
  };
}

/** Gives a job each time it starts, progresses or ends, on whichever node it runs. */
export async function watchJobs(
  app: Deps,
  caller: Caller,
  filter: JobFilter,
): Promise<AsyncIterableIterator<JobView>> {
  const matches = matcher(app, caller, filter);
  await app.models.runner.current();
  return app.feed(caller, (push) =>
    app.models.jobs.changes.add((ids) => {
      const jobs = [...ids].flatMap((id) => app.jobs.find(id) ?? []).filter(matches);
      push(jobs.map((job) => viewOf(app, job)));
    }),
  );
}

/** Stops the run in hand. The job then stays still until it is retried. */
export function cancelJob(app: Deps, caller: Caller, id: string): Promise<JobView> {
  return command(app, caller, id, 'JobCancelled');
}

/** Runs it as soon as its provider allows, whatever its back-off or schedule says. */
export function retryJob(app: Deps, caller: Caller, id: string): Promise<JobView> {
  return command(app, caller, id, 'JobRetried');
}

async function command(app: Deps, caller: Caller, id: string, type: 'JobCancelled' | 'JobRetried') {
  app.authorize(caller, 'edit');
  await app.models.runner.current();
  await app.models.runner.caughtUp();
  const job = app.jobs.find(id);
  if (!job) throw notFound('job', id, 'id');

  const fact = { type, subject: id, data: {} };
  await app.journal.append(jobsStream(laneOf(job)), 'any', [fact], caller.name);
  return viewOf(app, job);
}
