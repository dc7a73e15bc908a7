import type { Instant } from '../common/time.ts';

/** How far a run has come. `total` is absent where it cannot be known beforehand. */
export interface Progress {
  readonly done: number;
  readonly failed: number;
  readonly total?: number;
}

/** Holds every job that sends through a connection, after one of them has failed. */
export interface ConnectionPause {
  readonly until: Instant;
  /** How many pauses in a row this makes. */
  readonly count: number;
}

/** The events of a `jobs-` stream, whose subject is the job. They hold nothing personal. */
export interface JobEventData {
  JobStarted: { readonly runId: string; readonly nodeId: string; readonly leaseUntil: Instant };
  JobProgressed: Progress & { readonly runId: string; readonly leaseUntil: Instant };
  JobFinished: Progress & {
    readonly runId: string;
    /** The provider is still working, so there is nothing to do before this. */
    readonly notBefore?: Instant;
    /** The node shut down, or the job was cancelled, before the work was done. */
    readonly interrupted?: true;
  };
  JobFailed: Progress & {
    readonly runId: string;
    readonly error: string;
    readonly retryAt: Instant;
    /** The provider asked for a pause, which holds for every job of the connection. */
    readonly throttledUntil?: Instant;
    readonly pause?: ConnectionPause;
  };
  JobCancelled: Record<string, never>;
  JobRetried: Record<string, never>;
}

export type JobEvent = {
  [Type in keyof JobEventData]: { readonly type: Type; readonly data: JobEventData[Type] };
}[keyof JobEventData];

export type RunStatus = 'RUNNING' | 'SUCCEEDED' | 'FAILED' | 'INTERRUPTED';

export interface Run extends Progress {
  readonly id: string;
  readonly nodeId: string;
  readonly status: RunStatus;
  readonly startedAt: Instant;
  readonly finishedAt?: Instant;
  readonly error?: string;
  /** Another node may take the job over after this. */
  readonly leaseUntil: Instant;
}

/** What the log says about a job. Whether it has work is not here: that is worked out afresh. */
export interface JobState {
  /** The latest run. */
  readonly run?: Run;
  /** Failed runs in a row, since one last got something done. */
  readonly failures: number;
  /** Why it last failed, until a run succeeds. */
  readonly error?: string;
  readonly notBefore?: Instant;
  readonly isCancelled?: boolean;
  /** Someone asked for a run, whatever its schedule or back-off says. */
  readonly isRequested?: boolean;
}

export const NEVER_RUN: JobState = { failures: 0 };

export function evolveJob(job: JobState, event: JobEvent, at: Instant): JobState {
  if (event.type === 'JobCancelled') return { ...job, isCancelled: true, isRequested: false };
  if (event.type === 'JobRetried') {
    return { ...job, isCancelled: false, isRequested: true, notBefore: undefined };
  }
  if (event.type === 'JobStarted') {
    const { runId: id, ...lease } = event.data;
    const run: Run = { id, ...lease, status: 'RUNNING', startedAt: at, done: 0, failed: 0 };
    return { ...job, run, isRequested: false, notBefore: undefined };
  }

  // A run that was taken over has no more say.
  if (job.run?.id !== event.data.runId || job.run.status !== 'RUNNING') return job;
  const { done, failed, total } = event.data;
  const run = { ...job.run, done, failed, total };

  switch (event.type) {
    case 'JobProgressed':
      return { ...job, run: { ...run, leaseUntil: event.data.leaseUntil } };
    case 'JobFinished': {
      const { interrupted, notBefore } = event.data;
      if (interrupted) return { ...job, run: { ...run, status: 'INTERRUPTED', finishedAt: at } };
      const ended: Run = { ...run, status: 'SUCCEEDED', finishedAt: at };
      return { ...job, run: ended, failures: 0, error: undefined, notBefore };
    }
    case 'JobFailed': {
      const { error, retryAt } = event.data;
      const ended: Run = { ...run, status: 'FAILED', finishedAt: at, error };
      return { ...job, run: ended, failures: failuresAfter(job, run), error, notBefore: retryAt };
    }
  }
}

/** A run that got something done before it failed starts the back-off afresh. */
export function failuresAfter({ failures }: JobState, { done, failed }: Progress): number {
  return done + failed > 0 ? 1 : failures + 1;
}
