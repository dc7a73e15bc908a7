import type { App } from '../../app/app.ts';
import type { JobKind } from '../../app/jobs/job-kind.ts';
import { rowsBeingImported } from '../../app/jobs/running-import.ts';
import { reviewFacts } from '../../app/triggers/review.ts';
import { reviewListed } from '../../app/triggers/review-listed.ts';

const PEOPLE_A_LOOK = 200;

/** Queues a send for whoever enters a target, and cancels it for whoever leaves. */
export const queueJob: JobKind<App> = {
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
