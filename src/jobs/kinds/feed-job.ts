import type { JobKind } from '../../app/jobs/job-kind.ts';
import { FEED_JOB, type FeedDeps, readFeed } from '../../app/products/feeds.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { NEVER } from '../../domain/common/time.ts';
import { nextReadingAt } from '../../domain/product/feed/reading.ts';
import { permanentFailure } from '../../providers/provider-error.ts';

function dueAt({ catalog, models }: FeedDeps, id: string) {
  const feed = find(catalog, 'productFeeds', id);
  return feed ? nextReadingAt(feed, models.productFeeds.lastReading(id)) : NEVER;
}

/** Keeps the catalogue in step with one product feed. */
export const feedJob: JobKind<FeedDeps> = {
  ...FEED_JOB,
  needs: ['products', 'productFeeds'],

  list: ({ catalog }) =>
    allLive(catalog, 'productFeeds').map(({ id, name }) => ({
      subject: id,
      title: `Products from ${name}`,
    })),
  isDue: (app, id) => dueAt(app, id) <= app.clock.now(),
  nextDueAt: dueAt,
  hasNewWork: ({ catalog }, id, since) => (catalog.productFeeds.get(id)?.updatedAt ?? 0) > since,

  async run(app, id, run) {
    const feed = find(app.catalog, 'productFeeds', id);
    try {
      if (feed) await readFeed(app, feed, run);
      return undefined;
    } catch (error) {
      const isOfFile =
        error instanceof Refusal && 'field' in error.facts && error.facts.field !== undefined;
      throw isOfFile ? permanentFailure(error.message) : error;
    }
  },
};
