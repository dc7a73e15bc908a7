import { allLive, getAny } from '../../domain/catalog/lookup.ts';
import type { Entry } from '../../domain/export/entry.ts';
import type { Export } from '../../domain/export/export.ts';
import type { Caller } from '../access/permissions.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'exports'>;

export const EXPORT_JOB = 'export';

export interface ExportFilter {
  readonly audience?: string | null;
  readonly connection?: string | null;
}

export interface ExportCounts {
  readonly synced: number;
  readonly pending: number;
  readonly failed: number;
}

export function listExports(
  app: Deps,
  caller: Caller,
  { audience, connection }: ExportFilter,
): Export[] {
  const catalog = app.read(caller);
  const audienceId = audience && getAny(catalog, 'audiences', audience, 'audience').id;
  const connectionId = connection && getAny(catalog, 'connections', connection, 'connection').id;

  return allLive(catalog, 'exports').filter(
    (each) =>
      (!audienceId || each.audienceId === audienceId) &&
      (!connectionId || each.connectionId === connectionId),
  );
}

export function refusedCount(app: Reads<'exports'>, exportId: string): number {
  return app.models.exports.entries.count(exportId, 'refused', 'stuck');
}

export function exportCounts(app: Deps, caller: Caller, id: string): ExportCounts {
  app.authorize(caller, 'read');
  const { entries } = app.models.exports;
  return {
    synced: entries.count(id, 'accepted'),
    pending: entries.count(id, 'attempted', 'adding', 'doubtful', 'leaving'),
    failed: refusedCount(app, id),
  };
}

/** Those whom the provider turned down, and who are not tried again until someone asks. */
export function exportFailures(
  app: Deps,
  caller: Caller,
  id: string,
  { first, after }: PageRequest,
): Page<Entry> {
  app.authorize(caller, 'seePeople');
  const totalCount = exportCounts(app, caller, id).failed;
  checkPageSize(first, app.limits);

  const found = app.models.exports.entries.failures(id, numberCursor(after), first + 1);
  const page = found.slice(0, first);
  return {
    nodes: page.map(([, entry]) => entry),
    pageInfo: { hasNextPage: found.length > first, endCursor: page.at(-1)?.[0].toString() ?? null },
    totalCount,
  };
}
