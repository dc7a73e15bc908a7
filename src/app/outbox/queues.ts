// The outbox has a queue for each connection and policy, and a job for each queue.
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { toIso } from '../../domain/common/time.ts';
import type { Policy } from '../../domain/experience/experience.ts';
import { type Experience, policyOf } from '../../domain/experience/experience.ts';
import { limitOf, type Room, roomIn, UNPACED } from '../../domain/message/pace.ts';
import { providerOf } from '../../providers/registry.ts';
import { jobId } from '../jobs/job-kind.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { restorePause } from './restore-pause.ts';

export type QueueDeps = Basics & Uses<'hasPublicUrl' | 'jobs' | 'restore'> & Reads<'messages'>;

export interface Queue {
  readonly connectionId: string;
  readonly policy: Policy;
}

export const JOB_NAMES = { MARKETING: 'send', TRANSACTIONAL: 'transactional' } as const;

export function queueOf(experience: Experience): Queue {
  return { connectionId: experience.vehicle.connectionId ?? '', policy: policyOf(experience) };
}

export function jobIdOf({ connectionId, policy }: Queue): string {
  return jobId({ name: JOB_NAMES[policy] }, connectionId);
}

/** By job id, the experiences that can have had messages in its queue. */
const experiencesByJob = memoized((experiences: Catalog['experiences']) => {
  const byJob = new Map<string, Experience[]>();
  for (const experience of experiences.values()) {
    if (experience.vehicle.mode !== 'send' || experience.status === 'DRAFT') continue;
    const id = jobIdOf(queueOf(experience));
    const others = byJob.get(id) ?? [];
    others.push(experience);
    byJob.set(id, others);
  }
  return byJob;
});

export function experiencesIn({ catalog }: Basics, queue: Queue): readonly Experience[] {
  return experiencesByJob(catalog.experiences).get(jobIdOf(queue)) ?? [];
}

/** Its job is neither stopped, failing, blocked nor waiting. */
export function isMoving({ jobs }: Uses<'jobs'>, queue: Queue): boolean {
  const job = jobs.find(jobIdOf(queue));
  if (!job) return false;
  const { isCancelled, failures } = jobs.stateOf(job);
  if (isCancelled || failures > 0 || jobs.heldUntil(job) !== undefined) return false;
  return job.kind.blocker(job.subject) === undefined;
}

/** Transactional messages count against a connection's limits, and are never held by them. */
export function roomFor(
  app: Basics & Reads<'messages'>,
  { connectionId, policy }: Queue,
  window: 'second' | 'day',
): Room {
  const paced = policy === 'MARKETING' && app.catalog.connections.get(connectionId);
  return roomIn(
    app.models.messages.usageOf(connectionId),
    window,
    paced || UNPACED,
    app.clock.now(),
  );
}

/** Why nothing leaves the queue, whatever is due. */
export function blockerOf(app: QueueDeps, queue: Queue): string | undefined {
  return restorePause(app) ?? missingPublicUrl(app, queue) ?? dailyLimitReached(app, queue);
}

function missingPublicUrl({ hasPublicUrl, catalog }: QueueDeps, { connectionId, policy }: Queue) {
  const provider = providerOf(catalog.connections.get(connectionId)?.providerId ?? '');
  return !hasPublicUrl && policy === 'MARKETING' && provider
    ? channelOf(provider).withoutPublicUrl
    : undefined;
}

function dailyLimitReached(app: QueueDeps, queue: Queue): string | undefined {
  const { freeAt } = roomFor(app, queue, 'day');
  if (freeAt === undefined) return undefined;
  const paced = app.catalog.connections.get(queue.connectionId) ?? UNPACED;
  const usage = app.models.messages.usageOf(queue.connectionId);
  const limit = limitOf(usage, 'day', paced, app.clock.now());
  return `The connection has reached its daily limit of ${limit}. It goes on at ${toIso(freeAt)}.`;
}
