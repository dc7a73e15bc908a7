import type { JobKind } from '../../app/jobs/job-kind.ts';
import { readSource, type SourceDeps } from '../../app/sources/read-source.ts';
import { SOURCE_JOB } from '../../app/sources/sources.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { NEVER } from '../../domain/common/time.ts';
import { nextReadingOf } from '../../domain/source/source.ts';

function dueAt({ catalog, models }: SourceDeps, id: string) {
  const source = find(catalog, 'sources', id);
  return source ? nextReadingOf(source, models.sources.readingsOf(id)[0]) : NEVER;
}

/** Imports what has changed in one database source. */
export const sourceJob: JobKind<SourceDeps> = {
  ...SOURCE_JOB,
  needs: ['imports', 'sources'],

  list: ({ catalog }) =>
    allLive(catalog, 'sources').map(({ id, name }) => ({
      subject: id,
      title: `Rows from ${name}`,
    })),
  isDue: (app, id) => dueAt(app, id) <= app.clock.now(),
  nextDueAt: dueAt,
  hasNewWork: ({ catalog }, id, since) => (catalog.sources.get(id)?.updatedAt ?? 0) > since,
  blocker: ({ catalog }, id) => (catalog.sources.get(id)?.paused ? 'It is paused.' : undefined),

  async run(app, id, run) {
    const source = find(app.catalog, 'sources', id);
    if (source) await readSource(app, source, run);
    return undefined;
  },
};
