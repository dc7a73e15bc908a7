import type { Job } from '../app/jobs/job-kind.ts';
import { importsLapseAt } from '../app/jobs/running-import.ts';
import type { Reactor } from '../app/reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../app/services.ts';
import { earliestAfter, type Instant, SECOND_MS } from '../domain/common/time.ts';
import { nextDateAfter } from '../domain/experience/dates.ts';
import type { StoredEvent } from '../store/event-store.ts';

type Deps = Basics & Uses<'jobs'> & Reads<'imports' | 'membership' | 'runner'>;

/** A queue may drop a ticket, so a job that stays due is offered again, less and less often. */
const OFFER_AGAIN = { soonestMs: 20, latestMs: SECOND_MS };
/** A safety net for work whose time no kind of job has told. */
const LOOK_ANYWAY_MS = 5 * SECOND_MS;

/** A job that is sending logs these all the time, and little else waits on them. */
const OF_SENDING = ['SendClaimed', 'SendAccepted', 'ExperienceDelivered'];
const WHILE_SENDING_MS = 100;
const isOfSending = ({ type }: StoredEvent) => OF_SENDING.includes(type);

/** Offers each job as soon as it is due. */
export function dispatcher(offer: (job: Job) => void): Reactor<Deps> {
  return {
    name: 'dispatch',
    needs: ['jobs'],

    open(app, wake) {
      const { models, jobs, clock } = app;
      models.runner.advances.add((events) =>
        wake(events.every(isOfSending) ? clock.now() + WHILE_SENDING_MS : undefined),
      );
      models.membership.changes.add(() => wake());
      jobs.hints.add(() => wake());
      let dueSince = new Map<string, Instant>();

      return async () => {
        const now = clock.now();
        const due = jobs.due();
        for (const job of due) offer(job);

        dueSince = new Map(due.map(({ id }) => [id, dueSince.get(id) ?? now]));
        const { soonestMs, latestMs } = OFFER_AGAIN;
        const offersAgain = [...dueSince.values()].map(
          (since) => now + Math.min(Math.max(now - since, soonestMs), latestMs),
        );
        return earliestAfter(now, [
          ...offersAgain,
          jobs.nextChangeAfter(now),
          nextDateAfter(app.catalog, now),
          ...importsLapseAt(app),
          now + LOOK_ANYWAY_MS,
        ]);
      };
    },
  };
}
