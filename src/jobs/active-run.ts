import { type Job, type JobRun, laneOf, type RunResult } from '../app/jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../app/journal.ts';
import type { Basics, Reads, Uses } from '../app/services.ts';
import { Refusal } from '../domain/common/refusal.ts';
import { type Instant, MINUTE_MS, SECOND_MS } from '../domain/common/time.ts';
import { backOffMs, nextPause } from '../domain/job/back-off.ts';
import { failuresAfter, type JobEvent, type Progress } from '../domain/job/job.ts';
import { jobsStream } from '../domain/log/streams.ts';
import { ProviderError, passingFailure } from '../providers/provider-error.ts';

type Deps = Basics & Uses<'jobs' | 'journal'> & Reads<'jobs'>;

export const LEASE_MS = 20 * SECOND_MS;
const RENEW_AFTER_MS = LEASE_MS / 4;
const PROGRESS_EVERY_MS = SECOND_MS / 2;
const STALL_MINUTES = 5;

/** The run was told to stop. That is no failure. */
class Interruption extends Error {}

/** One run of a job that this process has claimed: it keeps the lease, and logs how it ends. */
export class ActiveRun implements JobRun {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  progress: Progress = { done: 0, failed: 0 };
  private reportedAt: Instant;
  private renewedAt: Instant;

  constructor(
    private readonly app: Deps,
    private readonly job: Job,
    private readonly runId: string,
    readonly isRequested = false,
  ) {
    this.reportedAt = app.clock.now();
    this.renewedAt = this.reportedAt;
  }

  async execute(shutdown?: AbortSignal): Promise<void> {
    const { app, job } = this;
    const interrupt = () => this.controller.abort(new Interruption());
    const stops = [
      app.clock.every(RENEW_AFTER_MS, () => this.watch()),
      app.models.jobs.changes.add(() => this.abortUnlessHeld()),
      () => shutdown?.removeEventListener('abort', interrupt),
    ];
    shutdown?.addEventListener('abort', interrupt);
    if (shutdown?.aborted) interrupt();

    let ending: JobEvent;
    try {
      ending = this.finished(await job.kind.run(job.subject, this));
    } catch (error) {
      ending = this.stoppedBy(this.signal.aborted ? this.signal.reason : error);
    } finally {
      for (const stop of stops) stop();
    }
    await this.log(ending);
  }

  async report({ done = 0, failed = 0, total = this.progress.total }: Partial<Progress>) {
    const isResized = total !== this.progress.total;
    this.progress = {
      done: this.progress.done + done,
      failed: this.progress.failed + failed,
      total,
    };
    this.reportedAt = this.app.clock.now();
    if (isResized || this.reportedAt - this.renewedAt >= PROGRESS_EVERY_MS) await this.renew();
  }

  async check(): Promise<void> {
    // After a long pause of this process, the renewal is also what shows a takeover.
    if (this.app.clock.now() - this.renewedAt >= RENEW_AFTER_MS) await this.renew();
    this.abortUnlessHeld();
    this.signal.throwIfAborted();
  }

  private abortUnlessHeld(): void {
    const { run, isCancelled } = this.app.jobs.stateOf(this.job);
    if (isCancelled || run?.id !== this.runId) this.controller.abort(new Interruption());
  }

  private async watch(): Promise<void> {
    if (this.app.clock.now() - this.reportedAt >= STALL_MINUTES * MINUTE_MS) {
      this.controller.abort(
        passingFailure(`The job got nothing done in ${STALL_MINUTES} minutes.`),
      );
    }
    if (!this.signal.aborted) await this.renew().catch((error) => this.controller.abort(error));
  }

  private async renew(): Promise<void> {
    const now = this.app.clock.now();
    const data = { runId: this.runId, ...this.progress, leaseUntil: now + LEASE_MS };
    await this.log({ type: 'JobProgressed', data });
    this.renewedAt = Math.max(this.renewedAt, now);
  }

  private finished(result: RunResult | undefined): JobEvent {
    const notBefore = result?.pauseMs ? this.app.clock.now() + result.pauseMs : undefined;
    return { type: 'JobFinished', data: { runId: this.runId, ...this.progress, notBefore } };
  }

  private stoppedBy(cause: unknown): JobEvent {
    const { runId, progress, app } = this;
    if (cause instanceof Interruption) {
      return { type: 'JobFinished', data: { runId, ...progress, interrupted: true } };
    }

    const failure = this.failureOf(cause);
    const now = app.clock.now();
    const failures = failuresAfter(app.jobs.stateOf(this.job), progress);
    const random = Math.random();
    const pauses = this.job.kind.pausesConnection && cause instanceof ProviderError;
    const lastPause = progress.done > 0 ? undefined : app.models.jobs.lane(laneOf(this.job)).pause;
    const data = {
      runId,
      ...progress,
      error: failure.message,
      retryAt: now + backOffMs(failures, failure, random),
      throttledUntil: failure.retryAfterMs === undefined ? undefined : now + failure.retryAfterMs,
      pause: pauses ? nextPause(lastPause, now, random) : undefined,
    };
    return { type: 'JobFailed', data };
  }

  /** The message goes into the log for good, so only those known to hold nothing personal do. */
  private failureOf(cause: unknown): ProviderError {
    if (cause instanceof ProviderError) return cause;
    const isPassing = cause instanceof Refusal && /UNAVAILABLE|OVERLOADED/.test(cause.facts.code);
    if (isPassing) return passingFailure(cause.message);

    this.app.logger.error({ err: cause, job: this.job.id }, 'A job failed.');
    return passingFailure("The job failed unexpectedly. The server's log gives the cause.");
  }

  private async log(event: JobEvent): Promise<void> {
    const fact = { ...event, subject: this.job.id };
    await this.app.journal.append(jobsStream(laneOf(this.job)), 'any', [fact], SYSTEM_ACTOR);
  }
}
