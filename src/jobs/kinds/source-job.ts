import { type JobKind, jobId } from '../../app/jobs/job-kind.ts';
import type { Reads } from '../../app/services.ts';
import { readSource, type SourceDeps } from '../../app/sources/read-source.ts';
import { SOURCE_JOB } from '../../app/sources/sources.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { type Instant, MINUTE_MS, NEVER } from '../../domain/common/time.ts';
import { nextReadingOf } from '../../domain/source/source.ts';

function dueAt({ catalog, models }: SourceDeps, id: string) {
  const source = find(catalog, 'sources', id);
  return source ? nextReadingOf(source, models.sources.readingsOf(id)[0]) : NEVER;
}

/** A failing source keeps to its schedule, since its opt-outs still get through. */
function turnAfter({ catalog }: SourceDeps, id: string, since: Instant): Instant {
  return since + (catalog.sources.get(id)?.everyMinutes ?? 0) * MINUTE_MS;
}

/** Imports what has changed in one database source. */
export const sourceJob: JobKind<SourceDeps & Reads<'jobs'>> = {
  ...SOURCE_JOB,
  needs: ['imports', 'sources'],

  list: ({ catalog }) =>
    allLive(catalog, 'sources').map(({ id, name }) => ({
      subject: id,
      title: `Rows from ${name}`,
    })),
  isDue: (app, id) => dueAt(app, id) <= app.clock.now(),
  nextDueAt(app, id) {
    const { run } = app.models.jobs.get(jobId(SOURCE_JOB, id));
    return run?.status === 'FAILED' ? turnAfter(app, id, run.startedAt) : dueAt(app, id);
  },
  hasNewWork: (app, id, since) =>
    (app.catalog.sources.get(id)?.updatedAt ?? 0) > since ||
    turnAfter(app, id, since) <= app.clock.now(),
  blocker: ({ catalog }, id) => (catalog.sources.get(id)?.paused ? 'It is paused.' : undefined),

  async run(app, id, run) {
    const source = find(app.catalog, 'sources', id);
    if (source) await readSource(app, source, run);
    return undefined;
  },
};
