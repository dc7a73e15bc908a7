import { SYSTEM } from '../../app/access/permissions.ts';
import { type JobKind, jobId } from '../../app/jobs/job-kind.ts';
import { ceilingFreesAt } from '../../app/outbox/ceiling.ts';
import { Drain, type DrainDeps } from '../../app/outbox/drain.ts';
import { dueSends, isPaused, pendingIn, wronglyFailed } from '../../app/outbox/due.ts';
import {
  blockerOf,
  experiencesIn,
  JOB_NAMES,
  type Queue,
  roomFor,
} from '../../app/outbox/queues.ts';
import type { Uses } from '../../app/services.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { earliestAfter } from '../../domain/common/time.ts';
import type { Policy } from '../../domain/experience/experience.ts';
import { unpublishExperience } from '../../domain/experience/lifecycle.ts';
import { jobsStream } from '../../domain/log/streams.ts';

type Deps = DrainDeps & Uses<'restore'>;

/** Sends what is due in one connection's queue. */
function outboxJob(policy: Policy, what: string): JobKind<Deps> {
  return {
    name: JOB_NAMES[policy],
    needs: ['messages'],

    list: (app) =>
      [...app.catalog.connections.values()]
        .filter((connection) => {
          const queue = { connectionId: connection.id, policy };
          return (isLive(connection) ? experiencesIn : pendingIn)(app, queue).length > 0;
        })
        .map(({ id, name }) => ({
          subject: id,
          title: `Send ${what} through "${name}"`,
          connectionId: id,
        })),

    isDue(app, connectionId) {
      const queue = { connectionId, policy };
      return (
        pendingIn(app, queue).some((each) => dueSends(app, each, 1).length > 0) ||
        wronglyFailed(app, queue).length > 0
      );
    },

    nextDueAt(app, connectionId) {
      const queue = { connectionId, policy };
      const now = app.clock.now();
      const checks = pendingIn(app, queue).map(({ id }) =>
        app.models.messages.table.nextCheck(id, now),
      );
      return earliestAfter(now, [
        ...checks,
        ceilingFreesAt(app),
        roomFor(app, queue, 'day').freeAt,
      ]);
    },

    backlog(app, connectionId) {
      const moving = pendingIn(app, { connectionId, policy }).filter(
        (each) => !isPaused(app, each),
      );
      const ids = moving.map(({ id }) => id);
      return app.models.messages.table.countDue(ids, app.clock.now());
    },

    blocker: (app, connectionId) => blockerOf(app, { connectionId, policy }),

    async run(app, connectionId, job) {
      const queue = { connectionId, policy };
      await unpublishStopped(app, queue);
      return new Drain(app, queue, job).run();
    },
  };
}

export const sendJob: JobKind<Deps> = {
  ...outboxJob('MARKETING', 'marketing'),
  needs: ['messages', 'triggers', 'decisions'],
  pausesConnection: true,
};

/** A pause that marketing has caused does not hold it, and it waits for no other job. */
export const transactionalJob: JobKind<Deps> = {
  ...outboxJob('TRANSACTIONAL', 'transactional messages'),
  isUrgent: true,

  // What failed may be another message's fault, so each new one gets its first try at once.
  hasNewWork: (app, connectionId, since) =>
    pendingIn(app, { connectionId, policy: 'TRANSACTIONAL' }).some(
      ({ id }) => (app.models.messages.table.newestWaiting(id)?.queued.at ?? 0) > since,
    ),
};

/**
 * A log of release 0.1 has a job for each experience, and may say that one was stopped. It must not
 * start to send by itself, so its stop becomes an unpublish.
 */
async function unpublishStopped(app: Deps, queue: Queue): Promise<void> {
  for (const experience of experiencesIn(app, queue)) {
    const id = jobId(sendJob, experience.id);
    if (!app.jobs.stateOf({ id }).isCancelled) continue;

    if (isLive(experience)) await app.change(SYSTEM, unpublishExperience(experience.id));
    const fact = { type: 'JobRetried', subject: id, data: {} } as const;
    await app.journal.append(jobsStream(queue.connectionId), 'any', [fact], SYSTEM.name);
  }
}
