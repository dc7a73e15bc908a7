import type { Statement } from 'better-sqlite3';
import type { Instant } from '../../domain/common/time.ts';
import {
  type ConnectionPause,
  evolveJob,
  type JobEvent,
  type JobState,
  NEVER_RUN,
  type Run,
} from '../../domain/job/job.ts';
import { LEFT_OUT } from '../../domain/log/skip-events.ts';
import { laneOfStream } from '../../domain/log/streams.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

const RUNS_KEPT = 200;

/** The jobs of one connection, which share a stream. */
export interface Lane {
  readonly revision: number;
  /** The jobs whose latest run has not ended. */
  readonly running: readonly string[];
  readonly throttledUntil?: Instant;
  /** The latest pause, until the connection has worked again. */
  readonly pause?: ConnectionPause & { readonly jobId: string; readonly at: Instant };
}

export interface LoggedRun extends Run {
  readonly jobId: string;
  /** Rises with each run of any job. */
  readonly sequence: number;
}

function pauseAfter({ pause }: Lane, event: JobEvent, jobId: string, at: Instant): Lane['pause'] {
  if (event.type === 'JobFailed' && event.data.pause) return { ...event.data.pause, jobId, at };
  if (event.type === 'JobRetried') return pause && { ...pause, until: at };

  const hasSucceeded = event.type === 'JobFinished' && !event.data.interrupted;
  return hasSucceeded && (jobId === pause?.jobId || event.data.done > 0) ? undefined : pause;
}

/** Each job's state and its latest runs. */
export class JobProjection implements Projection {
  /** The ids of the jobs that changed. */
  readonly changes = new Listeners<ReadonlySet<string>>();
  private readonly jobs: Table<string, JobState>;
  private readonly lanes: Table<string, Lane>;
  private readonly saveRun: Statement;
  private readonly pruneRuns: Statement;
  private readonly selectRuns: Statement<[string], { sequence: number; job: string; json: string }>;
  private changed = new Set<string>();

  constructor(private readonly database: ReadDatabase) {
    const { sql } = database;
    this.jobs = new Table(database, { name: 'jobs', keyType: 'TEXT' });
    this.lanes = new Table(database, { name: 'job_lanes', keyType: 'TEXT' });
    sql.exec(`
      CREATE TABLE IF NOT EXISTS job_runs (
        sequence INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT UNIQUE, job TEXT, json TEXT
      );
      CREATE INDEX IF NOT EXISTS job_runs_by_job ON job_runs (job)`);

    this.saveRun = sql.prepare(`
      INSERT INTO job_runs (id, job, json) VALUES (?, ?, ?)
      ON CONFLICT DO UPDATE SET json = excluded.json`);
    this.pruneRuns = sql.prepare(`
      DELETE FROM job_runs WHERE sequence IN (
        SELECT sequence FROM job_runs WHERE job = ? ORDER BY 1 DESC LIMIT -1 OFFSET ${RUNS_KEPT}
      )`);
    this.selectRuns = sql.prepare(`
      SELECT sequence, job, json FROM job_runs
      WHERE job IN (SELECT value FROM json_each(?)) ORDER BY sequence DESC`);
  }

  get(jobId: string): JobState {
    return this.jobs.get(jobId) ?? NEVER_RUN;
  }

  lane(name: string): Lane {
    return this.lanes.get(name) ?? { revision: NO_STREAM, running: [] };
  }

  /** Newest first. */
  runsOf(jobIds: readonly string[]): LoggedRun[] {
    return this.selectRuns.all(JSON.stringify(jobIds)).map(({ sequence, job, json }) => ({
      ...this.database.parse<LoggedRun>(json),
      jobId: job,
      sequence,
    }));
  }

  apply(stored: StoredEvent): void {
    const laneName = laneOfStream(stored.stream);
    if (laneName === undefined) return;

    const { subject: id, at } = stored.metadata;
    const event = { type: stored.type, data: stored.data } as JobEvent;
    const before = this.get(id);
    const job = stored.type === LEFT_OUT ? before : evolveJob(before, event, at);
    this.jobs.set(id, job);
    this.logRun(id, before.run, job.run, at);
    this.changed.add(id);

    const lane = this.lane(laneName);
    const others = lane.running.filter((other) => other !== id);
    const asked = event.type === 'JobFailed' ? event.data.throttledUntil : undefined;
    this.lanes.set(laneName, {
      revision: stored.revision,
      running: job.run?.status === 'RUNNING' ? [...others, id] : others,
      throttledUntil: asked ?? lane.throttledUntil,
      pause: pauseAfter(lane, event, id, at),
    });
  }

  settle(): void {
    if (this.changed.size === 0) return;
    const { changed } = this;
    this.changed = new Set();
    this.changes.emit(changed);
  }

  private logRun(jobId: string, before: Run | undefined, run: Run | undefined, at: Instant): void {
    if (!run || run === before) return;
    const save = (each: Run) => this.saveRun.run(each.id, jobId, JSON.stringify(each));
    save(run);
    if (run.id === before?.id) return;

    if (before?.status === 'RUNNING') save({ ...before, status: 'INTERRUPTED', finishedAt: at });
    this.pruneRuns.run(jobId);
  }
}
