import { setImmediate as nextTurn } from 'node:timers/promises';
import type { App } from '../app.ts';
import type { JobKind, JobRun } from '../jobs/job-kind.ts';
import { rowsBeingImported } from '../jobs/running-import.ts';
import { reviewFacts, reviewPerson } from './review.ts';

/** Their appends share a commit. */
const PEOPLE_AT_ONCE = 64;
const PEOPLE_A_LOOK = 200;

/** Queues a send for whoever enters a target, and cancels it for whoever leaves. */
export const queueJob: JobKind = {
  name: 'queue',

  list: (app) =>
    app.models.triggers.history.versions.size > 0
      ? [{ subject: 'sends', title: 'Queue sends' }]
      : [],

  isDue,
  backlog: (app) => app.models.triggers.reviews.size,

  async run(app, _subject, job) {
    await reviewListed(app, job);
    return undefined;
  },
};

/** Each node has a list of its own, and drops from it those whom another has dealt with. */
async function isDue(app: App): Promise<boolean> {
  const { triggers, profiles } = app.models;
  await triggers.targets.catchUp(app.clock.now());

  for (const row of triggers.reviews.first(PEOPLE_A_LOOK, rowsBeingImported(app))) {
    const finish = triggers.reviews.begin(row);
    const profile = profiles.people.profile(row);
    if (profile && (await reviewFacts(app, profile)).length > 0) return true;
    finish();
  }
  return triggers.reviews.first(1, rowsBeingImported(app)).length > 0;
}

/** Reviews everyone on this node's list. Those whom a running import has changed stay on it. */
export async function reviewListed(app: App, job?: JobRun): Promise<void> {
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
    if (rows.length === 0) return;

    await job?.check();
    await Promise.all(rows.map(reviewRow));
    await job?.report({ done: rows.length });
    await nextTurn();
  }
}
