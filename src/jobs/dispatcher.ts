import type { App } from '../app/app.ts';
import type { Ticket } from '../app/jobs/job-queue.ts';
import type { Reactor } from '../app/reactors/reactor.ts';
import { earliestAfter, type Instant, SECOND_MS } from '../domain/common/time.ts';

/** A queue may drop a ticket, so a job that stays due is offered again, less and less often. */
const OFFER_AGAIN = { soonestMs: 20, latestMs: SECOND_MS };
/** A safety net for work whose time no kind of job has told. */
const LOOK_ANYWAY_MS = 5 * SECOND_MS;

/** Offers each job as soon as it is due. */
export function dispatcher(offer: (ticket: Ticket) => void): Reactor<App> {
  return {
    name: 'dispatch',
    needs: ['jobs'],

    open({ models, jobs, clock }, wake) {
      models.runner.advances.add(() => wake());
      models.membership.changes.add(() => wake());
      jobs.hints.add(() => wake());
      let dueSince = new Map<string, Instant>();

      return async () => {
        const now = clock.now();
        const due = await jobs.due();
        for (const { id } of due) offer({ id });

        dueSince = new Map(due.map(({ id }) => [id, dueSince.get(id) ?? now]));
        const { soonestMs, latestMs } = OFFER_AGAIN;
        const offersAgain = [...dueSince.values()].map(
          (since) => now + Math.min(Math.max(now - since, soonestMs), latestMs),
        );
        return earliestAfter(now, [
          ...offersAgain,
          jobs.nextChangeAfter(now),
          now + LOOK_ANYWAY_MS,
        ]);
      };
    },
  };
}
