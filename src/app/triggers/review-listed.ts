import { setImmediate as nextTurn } from 'node:timers/promises';
import type { App } from '../app.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { rowsBeingImported } from '../jobs/running-import.ts';
import { reviewPerson } from './review.ts';

/** Their appends share a commit. */
const PEOPLE_AT_ONCE = 64;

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
