// What keeps a connection or an experience from reaching people. Both are read off their jobs.
import type { Instant } from '../../domain/common/time.ts';
import { type Experience, isPublished } from '../../domain/experience/experience.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { exportJob } from '../exports/export-job.ts';
import { sendJob } from '../outbox/send-job.ts';
import { jobId } from './job-kind.ts';
import { findJob, listJobs } from './jobs.ts';

export interface Trouble {
  readonly status: 'FAILING' | 'PAUSED';
  readonly reason: string;
  readonly jobId: string;
  readonly nextTryAt?: Instant;
}

const STOPPED = 'Its job was stopped, and stays still until someone starts it again.';

/** The latest failure among the jobs that are failing. */
export function connectionTrouble(app: App, caller: Caller, id: string): Trouble | undefined {
  const [latest] = listJobs(app, caller, { connection: id })
    .filter(({ standing }) => standing === 'FAILING')
    .sort((a, b) => (b.lastRun?.startedAt ?? 0) - (a.lastRun?.startedAt ?? 0));
  return latest && failureOf(app, caller, latest.id);
}

export function experienceTrouble(
  app: App,
  caller: Caller,
  experienceId: string,
): Trouble | undefined {
  const experience = app.read(caller).experiences.get(experienceId);
  const job = experience && isPublished(experience) && jobOf(app, experience);
  if (!job) return undefined;

  const id = jobId(job.kind, job.subject);
  const blocker = app.jobs.stateOf({ id }).isCancelled
    ? STOPPED
    : job.kind.blocker?.(app, job.subject);
  if (blocker) return { status: 'PAUSED', reason: blocker, jobId: id };

  const { pause } = app.models.jobs.lane(experience.vehicle.connectionId ?? '');
  const shared = job.kind.pausesConnection ? pause : undefined;
  return failureOf(app, caller, id) ?? (shared && failureOf(app, caller, shared.jobId));
}

function jobOf({ catalog }: App, { id, vehicle }: Experience) {
  if (vehicle.mode === 'show') return undefined;
  if (vehicle.mode === 'send') return { kind: sendJob, subject: id };
  const exported = [...catalog.exports.values()].findLast((each) => each.experienceId === id);
  return exported && { kind: exportJob, subject: exported.id };
}

function failureOf(app: App, caller: Caller, id: string): Trouble | undefined {
  const job = app.jobs.stateOf({ id }).failures > 0 ? findJob(app, caller, id) : undefined;
  if (job?.standing !== 'FAILING') return undefined;
  return { status: 'FAILING', reason: job.error ?? '', jobId: id, nextTryAt: job.nextRunAt };
}
