import type { JobKind } from '../../app/jobs/job-kind.ts';
import type { Uses } from '../../app/services.ts';
import type { ReviewDeps } from '../../app/triggers/review.ts';
import { QUEUE_JOB, reviewListed } from '../../app/triggers/review-list.ts';

/** Queues a send for whoever enters a target, and cancels it for whoever leaves. */
export const queueJob: JobKind<ReviewDeps & Uses<'jobs'>> = {
  name: QUEUE_JOB.name,
  needs: ['triggers', 'imports'],

  list: ({ models }) =>
    models.triggers.history.versions.size > 0
      ? [{ subject: QUEUE_JOB.subject, title: 'Queue sends' }]
      : [],

  isDue: ({ models }) => models.triggers.reviews.hasWork,
  backlog: ({ models }) => models.triggers.reviews.size,

  async run(app, _subject, job) {
    await reviewListed(app, job);
    return undefined;
  },
};
