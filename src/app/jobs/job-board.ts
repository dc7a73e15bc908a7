import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { earliestAfter, type Instant } from '../../domain/common/time.ts';
import type { JobState } from '../../domain/job/job.ts';
import { Listeners } from '../../projections/listeners.ts';
import type { Views } from '../../projections/views.ts';
import type { Clock } from '../clock.ts';
import { type BoundKind, type Job, jobId, laneOf } from './job-kind.ts';

interface Host {
  readonly catalog: Catalog;
  readonly clock: Clock;
  readonly limits: Limits;
  readonly models: Pick<Views, 'jobs' | 'runner'>;
}

/** The jobs that exist, and which of them may start. */
export class JobBoard {
  /** The runs that this process has in hand, by id. */
  readonly ownRuns = new Map<string, Promise<unknown>>();
  /** For whoever makes a job due with no event, such as a reactor that has found it work. */
  readonly hints = new Listeners<void>();

  constructor(
    private readonly app: Host,
    private readonly kinds: readonly BoundKind[],
    /** The same after a restart, so a node need not wait for the leases that it held before. */
    readonly nodeId: string,
  ) {}

  all(): Job[] {
    return this.kinds.flatMap((kind) => this.ofKind(kind));
  }

  find(id: string): Job | undefined {
    const kind = this.kindOf(id);
    return kind && this.ofKind(kind).find((job) => job.id === id);
  }

  /** Like `find`, but it finds none whose read models are catching up. */
  findRunnable(id: string): Job | undefined {
    const kind = this.kindOf(id);
    return kind && this.isRunnable(kind) ? this.find(id) : undefined;
  }

  stateOf({ id }: Pick<Job, 'id'>): JobState {
    return this.app.models.jobs.get(id);
  }

  /** A run whose lease has lapsed, or that died with this node's last process, is not running. */
  isRunning(id: string): boolean {
    const { run } = this.stateOf({ id });
    if (run?.status !== 'RUNNING') return false;
    if (run.nodeId === this.nodeId) return this.ownRuns.has(run.id);
    return run.leaseUntil > this.app.clock.now();
  }

  /** When a back-off, or a pause of its connection, ends. */
  heldUntil(job: Job): Instant | undefined {
    const { catalog, clock, models } = this.app;
    const { notBefore = 0, run } = this.stateOf(job);
    const { throttledUntil = 0, pause } = models.jobs.lane(laneOf(job));

    // Whoever mends a connection should not have to wait out the back-off.
    const editedAt = catalog.connections.get(job.connectionId ?? '')?.updatedAt ?? 0;
    const skipsBackOff =
      notBefore > clock.now() &&
      run &&
      (editedAt > run.startedAt || job.kind.hasNewWork(job.subject, run.startedAt));
    const isPaused = job.kind.pausesConnection && pause && editedAt <= pause.at;
    const until = Math.max(
      skipsBackOff ? 0 : notBefore,
      isPaused ? pause.until : 0,
      throttledUntil,
    );
    return until > clock.now() ? until : undefined;
  }

  /** When its schedule, if it has one, next calls for a run. */
  scheduledAt(job: Job): Instant | undefined {
    const { everyMs } = job.kind;
    const finishedAt = this.stateOf(job).run?.finishedAt;
    if (everyMs === undefined) return undefined;
    return finishedAt === undefined ? this.app.clock.now() : finishedAt + everyMs;
  }

  mayStart(job: Job): boolean {
    const { limits, models } = this.app;
    const running = models.jobs.lane(laneOf(job)).running.filter((id) => this.isRunning(id));
    return (
      !this.stateOf(job).isCancelled &&
      !this.isRunning(job.id) &&
      this.heldUntil(job) === undefined &&
      job.kind.blocker(job.subject) === undefined &&
      (job.kind.isUrgent || running.length < limits.jobsPerConnection)
    );
  }

  /** A run that did not succeed is followed by another, which may find that nothing is left. */
  hasWork(job: Job): boolean {
    const { run, isRequested } = this.stateOf(job);
    if (isRequested || (run && run.status !== 'SUCCEEDED')) return true;
    if ((this.scheduledAt(job) ?? Number.POSITIVE_INFINITY) <= this.app.clock.now()) return true;

    try {
      return job.kind.isDue(job.subject);
    } catch {
      // One job's bug must not stop the others. Its run will show the error.
      return true;
    }
  }

  /** The jobs that should start now, the one that has waited longest first. */
  due(): Job[] {
    const due = this.runnable().filter((job) => this.mayStart(job) && this.hasWork(job));
    const lastStart = (job: Job) => this.stateOf(job).run?.startedAt ?? 0;
    return due.sort((a, b) => lastStart(a) - lastStart(b));
  }

  /** When time alone may next let a job start. */
  nextChangeAfter(now: Instant): Instant | undefined {
    const times = this.runnable().flatMap((job) => {
      const { run } = this.stateOf(job);
      const leaseUntil = run?.status === 'RUNNING' ? run.leaseUntil : undefined;
      const { kind, subject } = job;
      return [this.heldUntil(job), this.scheduledAt(job), leaseUntil, kind.nextDueAt(subject)];
    });
    return earliestAfter(now, times);
  }

  private runnable(): Job[] {
    return this.kinds.filter((kind) => this.isRunnable(kind)).flatMap((kind) => this.ofKind(kind));
  }

  private isRunnable({ needs }: BoundKind): boolean {
    return this.app.models.runner.isCurrent(needs && ['jobs', ...needs]);
  }

  private kindOf(id: string): BoundKind | undefined {
    return this.kinds.find((each) => id.startsWith(jobId(each, '')));
  }

  private ofKind(kind: BoundKind): Job[] {
    return kind.list().map((spec) => ({ kind, id: jobId(kind, spec.subject), ...spec }));
  }
}
