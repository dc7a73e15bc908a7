import { allLive, find } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { earliestAfter } from '../../domain/common/time.ts';
import { nextDateAfter } from '../../domain/experience/dates.ts';
import { mayChangeContact } from '../../projections/exports/export-projection.ts';
import { importsLapseAt } from '../jobs/running-import.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { Backlog } from './backlog.ts';

export type BacklogDeps = Basics &
  Uses<'jobs'> &
  Reads<'catalog' | 'exports' | 'imports' | 'membership' | 'profiles' | 'runner'>;

/** An app starts listening with its first export, so that one with none pays nothing. */
const backlogsOf = memoized((app: BacklogDeps) => {
  const backlogs = new Map<string, Backlog>();
  const { catalog, exports, membership, profiles } = app.models;

  exports.changes.add((changes) => {
    for (const { exportId, row } of changes) backlogs.get(exportId)?.rowChanged(row);
  });

  membership.changes.add((changes) => {
    for (const backlog of backlogs.values()) {
      for (const { audienceId, row } of changes) {
        if (backlog.watched.includes(audienceId)) backlog.rowChanged(row);
      }
    }
  });

  profiles.changes.add((changes) => {
    const rows = changes.filter(mayChangeContact).map(({ profile }) => profile.row);
    for (const backlog of backlogs.values()) {
      for (const row of rows) backlog.contactChanged(row);
    }
  });

  catalog.changes.add((current) => {
    for (const id of backlogs.keys()) {
      if (!find(current, 'exports', id)) backlogs.delete(id);
    }
  });
  return backlogs;
});

/** Looks through each export's changed rows until it finds someone due, and then tells its job. */
export const EXPORT_BACKLOGS: Reactor<BacklogDeps> = {
  name: 'export backlogs',
  needs: ['exports', 'imports'],

  open(app, wake) {
    const { runner, membership } = app.models;
    const wakeIfAny = () => {
      if (app.catalog.exports.size > 0) wake();
    };
    for (const source of [runner.advances, membership.changes, membership.built])
      source.add(wakeIfAny);

    return async () => {
      const now = app.clock.now();
      const counts = allLive(app.catalog, 'exports').map(async ({ id }) => {
        const backlog = backlogOf(app, id);
        if (backlog?.isCountable && (await backlog.count(1)) > 0) app.jobs.hints.emit();
      });
      const failure = (await Promise.allSettled(counts)).find(
        ({ status }) => status === 'rejected',
      );
      if (failure?.status === 'rejected') throw failure.reason;
      const pauseEnds = allLive(app.catalog, 'exports')
        .map(({ id }) => backlogOf(app, id)?.nextPauseEnd)
        .filter(Number.isFinite);
      return earliestAfter(now, [
        nextDateAfter(app.catalog, now),
        ...importsLapseAt(app),
        ...pauseEnds,
      ]);
    };
  },
};

/** A deleted export has none. */
export function backlogOf(app: BacklogDeps, exportId: string): Backlog | undefined {
  if (!find(app.catalog, 'exports', exportId)) return undefined;

  const backlogs = backlogsOf(app);
  const backlog = backlogs.get(exportId) ?? new Backlog(app, exportId);
  backlogs.set(exportId, backlog);
  return backlog;
}
