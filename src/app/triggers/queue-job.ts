import { setImmediate as nextTurn } from 'node:timers/promises';
import type { App } from '../app.ts';
import type { JobKind, JobRun } from '../jobs/job-kind.ts';
import { rowsBeingImported } from '../jobs/running-import.ts';
import { sendingExperiences } from '../outbox/send-job.ts';
import { reviewFacts, reviewPerson } from './review.ts';

/** Their appends share a commit. */
const PEOPLE_AT_ONCE = 64;
const PEOPLE_A_LOOK = 200;

/** Queues a send for whoever enters a target, and cancels it for whoever leaves. */
export const queueJob: JobKind = {
  name: 'queue',

  list: (app) =>
    sendingExperiences(app).length > 0 ? [{ subject: 'sends', title: 'Queue sends' }] : [],

  isDue,
  backlog: (app) => app.models.sends.reviews.size,

  async run(app, _subject, job) {
    await reviewListed(app, job);
    return undefined;
  },
};

/** Each node has a list of its own, and drops from it those whom another has dealt with. */
async function isDue(app: App): Promise<boolean> {
  const { sends, profiles } = app.models;
  await sends.targets.catchUp(app.clock.now());

  for (const row of sends.reviews.first(PEOPLE_A_LOOK, rowsBeingImported(app))) {
    const finish = sends.reviews.begin(row);
    const profile = profiles.people.profile(row);
    if (profile && (await reviewFacts(app, profile)).length > 0) return true;
    finish();
  }
  return sends.reviews.first(1, rowsBeingImported(app)).length > 0;
}

/** Reviews everyone on this node's list. Those whom a running import has changed stay on it. */
export async function reviewListed(app: App, job?: JobRun): Promise<void> {
  const { sends, profiles, runner } = app.models;
  const reviewRow = async (row: number) => {
    const finish = sends.reviews.begin(row);
    const profile = profiles.people.profile(row);
    if (!profile || (await reviewPerson(app, profile.id))) finish();
  };

  for (;;) {
    await runner.caughtUp();
    await sends.targets.catchUp(app.clock.now());
    const rows = sends.reviews.first(PEOPLE_AT_ONCE, rowsBeingImported(app));
    if (rows.length === 0) return;

    await job?.check();
    await Promise.all(rows.map(reviewRow));
    await job?.report({ done: rows.length });
    await nextTurn();
  }
}
