import type { Instant } from '../../domain/common/time.ts';
import type { Progress } from '../../domain/job/job.ts';
import type { ModelName } from '../../projections/read-models.ts';

/** One standing piece of background work, such as keeping one export in step. */
export interface JobSpec {
  /** What it works on. With its kind's name, this makes the job's id. */
  readonly subject: string;
  readonly title: string;
  /** Jobs of one connection share its limit, and any pause that its provider asks for. */
  readonly connectionId?: string;
  /** The audience in whose log it shows. */
  readonly audienceId?: string;
}

/** What a job is given while it runs. */
export interface JobRun {
  readonly progress: Progress;
  /** Someone asked for this run, whatever was due. */
  readonly isRequested: boolean;
  /** Aborts on a cancel, a time-out, a shutdown or a takeover. Pass it to `openConnection`. */
  readonly signal: AbortSignal;
  /** Adds to the run's counts. A run that reports nothing for five minutes is timed out. */
  report(step: Partial<Progress>): Promise<void>;
  /** Call it before each effect. It throws unless this run still holds the job. */
  check(): Promise<void>;
}

export interface RunResult {
  /** Do not run again this soon, even if work is due. */
  readonly pauseMs?: number;
}

/** A kind of job, declared as one value and listed in `src/jobs/kinds.ts`. */
export interface JobKind<Deps> {
  /** Lower-case letters. It is part of stored job ids. */
  readonly name: string;
  /**
   * Its jobs do not start while one of these read models is catching up. Without the list, they
   * wait for every model.
   */
  readonly needs?: readonly ModelName[];
  /** Every job of this kind that exists now. Asked often, so read only the read models. */
  list(app: Deps): readonly JobSpec[];
  /** Whether something is left to do. Asked after each run of events, so it only looks that up. */
  isDue?(app: Deps, subject: string): boolean;
  /** When time alone will next make it due. Experiences' dates and imports are seen to already. */
  nextDueAt?(app: Deps, subject: string): Instant | undefined;
  /** Whether work has come since a failed run began that should not wait out its back-off. */
  hasNewWork?(app: Deps, subject: string, since: Instant): boolean;
  /** Why it may not start, whatever is due, in words for the screen. */
  blocker?(app: Deps, subject: string): string | undefined;
  /** Its provider's failure holds every job of this kind on the connection. */
  readonly pausesConnection?: true;
  /** It starts at once, however many other jobs its connection or its node has in hand. */
  readonly isUrgent?: true;
  /** It is also due this long after its last run ended. */
  readonly everyMs?: number;
  /** How many people are waiting for it. */
  backlog?(app: Deps, subject: string): number | Promise<number>;
  /** How many people its provider has turned down, who wait for someone to ask for a retry. */
  refused?(app: Deps, subject: string): number;
  /**
   * Does what is due, and logs each step as it goes. It may find nothing. Whatever it throws is
   * retried with back-off, and a `ProviderError` says how.
   */
  run(app: Deps, subject: string, run: JobRun): Promise<RunResult | undefined>;
}

/** Gives a kind what it works with, so that whoever asks about its jobs need not have that. */
export function bindKind<Deps>(kind: JobKind<Deps>, app: Deps) {
  return {
    ...kind,
    list: () => kind.list(app),
    isDue: (subject: string) => kind.isDue?.(app, subject) ?? false,
    nextDueAt: (subject: string) => kind.nextDueAt?.(app, subject),
    hasNewWork: (subject: string, since: Instant) => kind.hasNewWork?.(app, subject, since),
    blocker: (subject: string) => kind.blocker?.(app, subject),
    backlog: (subject: string) => kind.backlog?.(app, subject) ?? 0,
    refused: (subject: string) => kind.refused?.(app, subject) ?? 0,
    run: (subject: string, run: JobRun) => kind.run(app, subject, run),
  };
}

export type BoundKind = ReturnType<typeof bindKind>;

export interface Job extends JobSpec {
  readonly id: string;
  readonly kind: BoundKind;
}

export function jobId(kind: { readonly name: string }, subject: string): string {
  return `${kind.name}-${subject}`;
}

/** A job with no connection competes only with others of its kind. */
export function laneOf({ connectionId, kind }: Job): string {
  return connectionId ?? kind.name;
}
