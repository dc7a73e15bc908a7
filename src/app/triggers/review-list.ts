// Works through the people whose sends may need queuing or cancelling. Each node lists its own.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { earliestAfter } from '../../domain/common/time.ts';
import { nextDateAfter } from '../../domain/experience/dates.ts';
import { type JobRun, jobId } from '../jobs/job-kind.ts';
import { importsLapseAt, rowsBeingImported } from '../jobs/running-import.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Uses } from '../services.ts';
import type { ReviewDeps } from './review.ts';
import { reviewFacts, reviewPerson } from './review.ts';

type Deps = ReviewDeps & Uses<'jobs'>;

export const QUEUE_JOB = { name: 'queue', subject: 'sends' };

/** Their appends share a commit. */
const PEOPLE_AT_ONCE = 64;
const PEOPLE_A_ROUND = 200;

/** Drops those for whom nothing is due, until it finds someone for the job. */
export const REVIEWS: Reactor<Deps> = {
  name: 'reviews',
  needs: ['triggers', 'imports', 'jobs'],

  open(app, wake) {
    const { runner, membership, triggers } = app.models;
    const wakeIfAny = () => {
      if (triggers.history.versions.size > 0) wake();
    };
    for (const source of [runner.advances, membership.changes, membership.built]) {
      source.add(wakeIfAny);
    }

    return async () => {
      const now = app.clock.now();
      await triggers.targets.catchUp(now);
      const isInHand = app.jobs.isRunning(jobId(QUEUE_JOB, QUEUE_JOB.subject));
      if (!isInHand && (await lookForWork(app)) === 'more to look at') return now;

      const times = [nextDateAfter(app.catalog, now), triggers.targets.views.nextLookAt()];
      return earliestAfter(now, [...times, ...importsLapseAt(app)]);
    };
  },
};

async function lookForWork(app: Deps) {
  const { triggers, profiles } = app.models;
  const rows = triggers.reviews.first(PEOPLE_A_ROUND, rowsBeingImported(app));
  triggers.reviews.hasWork = false;

  for (const row of rows) {
    const finish = triggers.reviews.begin(row);
    const profile = profiles.people.profile(row);
    if (profile && (await reviewFacts(app, profile)).length > 0) {
      triggers.reviews.hasWork = true;
      app.jobs.hints.emit();
      return 'found';
    }
    finish();
  }
  return rows.length === PEOPLE_A_ROUND ? 'more to look at' : 'none';
}

/** Reviews everyone on the list. Those whom a running import has changed stay on it. */
export async function reviewListed(app: Deps, job?: JobRun): Promise<void> {
  const { triggers, profiles, runner } = app.models;
  const reviewRow = async (row: number) => {
    const finish = triggers.reviews.begin(row);
    const profile = profiles.people.profile(row);
    if (!profile || (await reviewPerson(app, profile.id))) finish();
  };

  for (;;) {
    await runner.caughtUp();
    await triggers.targets.catchUp(app.clock.now());
    const rows = triggers.reviews.first(PEOPLE_AT_ONCE, rowsBeingImported(app));
    if (rows.length === 0) break;

    await job?.check();
    await Promise.all(rows.map(reviewRow));
    await job?.report({ done: rows.length });
    await nextTurn();
  }
  triggers.reviews.hasWork = false;
}
