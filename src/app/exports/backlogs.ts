import { find } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { mayChangeContact } from '../../projections/exports/export-projection.ts';
import type { App } from '../app.ts';
import { Backlog } from './backlog.ts';

/** An app starts listening with its first export, so that one with none pays nothing. */
const backlogsOf = memoized((app: App) => {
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

/** A deleted export has none. */
export function backlogOf(app: App, exportId: string): Backlog | undefined {
  if (!find(app.catalog, 'exports', exportId)) return undefined;

  const backlogs = backlogsOf(app);
  const backlog = backlogs.get(exportId) ?? new Backlog(app, exportId);
  backlogs.set(exportId, backlog);
  return backlog;
}
