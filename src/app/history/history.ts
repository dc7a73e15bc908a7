import type { Catalog } from '../../domain/catalog/catalog.ts';
import { CONFIG_EVENT_TYPES } from '../../domain/catalog/evolve.ts';
import { oneOf } from '../../domain/catalog/input.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { changesIn, type FieldChange, readable } from '../../domain/history/changes.ts';
import { SUBJECT_KINDS } from '../../domain/history/transition.ts';
import type { CatalogEvent } from '../../projections/catalog/catalog-projection.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { badCursor, checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';

export interface HistoryFilter {
  readonly subject?: string | null;
  readonly actor?: string | null;
  readonly types?: readonly string[] | null;
  readonly kinds?: readonly string[] | null;
  readonly correlationId?: string | null;
  readonly since?: Instant | null;
  readonly until?: Instant | null;
}

export interface HistoryRequest extends HistoryFilter, PageRequest {
  readonly newestFirst?: boolean;
}

/** A configuration event as it may be shown. It holds nothing secret. */
export interface HistoryEntry {
  /** Its revision, which is the same on every node and in a restored log. */
  readonly cursor: string;
  readonly type: string;
  readonly subject: string;
  readonly kind: string;
  readonly name: string | undefined;
  readonly version: number;
  readonly actor: string;
  readonly at: Instant;
  readonly correlationId: string;
  readonly data: JsonObject;
  readonly changes: readonly FieldChange[];
}

function entryOf(app: App, event: CatalogEvent): HistoryEntry {
  const { type, kind, revision, after } = event;
  const { subject, actor, at, correlationId } = event.metadata;

  let then: Catalog | undefined;
  const slugOf = (id: string) => {
    then ??= app.models.catalog.before(revision);
    return then.audiences.get(id)?.slug ?? app.catalog.audiences.get(id)?.slug ?? id;
  };

  return {
    cursor: String(revision),
    type,
    subject,
    kind,
    name: after.name,
    version: after.version,
    actor,
    at,
    correlationId,
    get data() {
      return readable(event.data, slugOf);
    },
    get changes() {
      return changesIn(event, slugOf);
    },
  };
}

function matcherOf(filter: HistoryFilter): (event: CatalogEvent) => boolean {
  const { subject, actor, types, kinds, correlationId, since, until } = filter;
  // A misspelt name would otherwise look like a quiet log.
  for (const type of types ?? []) oneOf('types', type, CONFIG_EVENT_TYPES);
  for (const kind of kinds ?? []) oneOf('kinds', kind, SUBJECT_KINDS);

  return ({ type, kind, metadata }) =>
    (subject == null || metadata.subject === subject) &&
    (actor == null || metadata.actor === actor) &&
    (types == null || types.includes(type)) &&
    (kinds == null || kinds.includes(kind)) &&
    (correlationId == null || metadata.correlationId === correlationId) &&
    (since == null || metadata.at >= since) &&
    (until == null || metadata.at <= until);
}

async function revisionAt(app: App, cursor: string): Promise<number> {
  const revision = numberCursor(cursor);
  // The cursor may come from a node that is further on.
  if (revision > app.models.catalog.revision) await app.models.runner.caughtUp();
  if (revision > app.models.catalog.revision) throw badCursor(cursor);
  return revision;
}

export async function listHistory(
  app: App,
  caller: Caller,
  request: HistoryRequest,
): Promise<Page<HistoryEntry>> {
  const { first, after, newestFirst } = request;
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  const seen = after == null ? undefined : await revisionAt(app, after);

  const matching = app.models.catalog.events.filter(matcherOf(request));
  if (newestFirst) matching.reverse();
  const rest = matching.filter(
    ({ revision }) => seen === undefined || (newestFirst ? revision < seen : revision > seen),
  );

  const nodes = rest.slice(0, first).map((event) => entryOf(app, event));
  return {
    nodes,
    pageInfo: { hasNextPage: rest.length > first, endCursor: nodes.at(-1)?.cursor ?? null },
    totalCount: matching.length,
  };
}

/** The events after a cursor, or from now on. */
export async function watchHistory(
  app: App,
  caller: Caller,
  request: HistoryFilter & Pick<PageRequest, 'after'>,
): Promise<AsyncIterableIterator<HistoryEntry>> {
  app.authorize(caller, 'read');
  const { catalog } = app.models;
  const matches = matcherOf(request);
  let seen = request.after == null ? catalog.revision : await revisionAt(app, request.after);

  function takeUnseen(): HistoryEntry[] {
    const events = catalog.events.slice(seen + 1).filter(matches);
    seen = catalog.revision;
    return events.map((event) => entryOf(app, event));
  }

  // Nothing is awaited between taking the old events and listening for new ones.
  return app.feed(caller, (push) => catalog.changes.add(() => push(takeUnseen())), takeUnseen());
}
