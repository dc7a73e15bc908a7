// What keeps a connection or an experience from reaching people. Both are read off their jobs.

import type { Instant } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { isInUse } from '../../domain/experience/on-demand.ts';
import type { Caller } from '../access/permissions.ts';
import { EXPORT_JOB } from '../exports/exports.ts';
import { jobIdOf, queueOf } from '../outbox/queues.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { jobId, laneOf } from './job-kind.ts';
import { findJob, listJobs } from './jobs.ts';

type Deps = Basics & Uses<'jobs'> & Reads<'jobs'>;

export interface Trouble {
  readonly status: 'FAILING' | 'PAUSED';
  readonly reason: string;
  readonly jobId: string;
  readonly nextTryAt?: Instant;
}

const STOPPED = 'Its job was stopped, and stays still until someone starts it again.';

/** The latest failure among the jobs that are failing. */
export function connectionTrouble(app: Deps, caller: Caller, id: string): Trouble | undefined {
  const [latest] = listJobs(app, caller, { connection: id })
    .filter(({ standing }) => standing === 'FAILING')
    .sort((a, b) => (b.lastRun?.startedAt ?? 0) - (a.lastRun?.startedAt ?? 0));
  return latest && failureOf(app, caller, latest.id);
}

export function experienceTrouble(
  app: Deps,
  caller: Caller,
  experienceId: string,
): Trouble | undefined {
  const catalog = app.read(caller);
  const experience = catalog.experiences.get(experienceId);
  const id = experience && isInUse(catalog, experience) && jobIdFor(app, experience);
  return id ? jobTrouble(app, caller, id) : undefined;
}

/** Its own, or that of another job which has paused its connection. */
export function jobTrouble(app: Deps, caller: Caller, id: string): Trouble | undefined {
  const job = app.jobs.find(id);
  if (!job) return undefined;

  const blocker = app.jobs.stateOf({ id }).isCancelled ? STOPPED : job.kind.blocker(job.subject);
  if (blocker) return { status: 'PAUSED', reason: blocker, jobId: id };

  const { pause } = app.models.jobs.lane(laneOf(job));
  const shared = job.kind.pausesConnection ? pause : undefined;
  return failureOf(app, caller, id) ?? (shared && failureOf(app, caller, shared.jobId));
}

function jobIdFor({ catalog }: Deps, experience: Experience): string | undefined {
  const { id, vehicle } = experience;
  if (vehicle.mode === 'show') return undefined;
  if (vehicle.mode === 'send') return jobIdOf(queueOf(experience));
  const exported = [...catalog.exports.values()].findLast((each) => each.experienceId === id);
  return exported && jobId({ name: EXPORT_JOB }, exported.id);
}

function failureOf(app: Deps, caller: Caller, id: string): Trouble | undefined {
  const job = app.jobs.stateOf({ id }).failures > 0 ? findJob(app, caller, id) : undefined;
  if (job?.standing !== 'FAILING') return undefined;
  return { status: 'FAILING', reason: job.error ?? '', jobId: id, nextTryAt: job.nextRunAt };
}
