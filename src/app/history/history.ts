import { CONFIG_EVENT_TYPES } from '../../domain/catalog/evolve.ts';
import { oneOf } from '../../domain/catalog/input.ts';
import {
  AFTER_ALL,
  BEFORE_ALL,
  comparePositions,
  fromCursor,
  type HistoryPosition,
  NO_RECORD,
} from '../../domain/history/position.ts';
import { RECORD_KINDS, RECORD_TYPES } from '../../domain/history/records.ts';
import { SUBJECT_KINDS } from '../../domain/history/transition.ts';
import { plainText } from '../../domain/profile/search.ts';
import { actorOf, shownName } from '../../domain/team/actors.ts';
import type { CatalogEvent } from '../../projections/catalog/catalog-projection.ts';
import type { RecordFilter } from '../../projections/history/record-projection.ts';
import type { Caller } from '../access/permissions.ts';
import { badCursor, checkPageSize, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads } from '../services.ts';
import { entryOfEvent, entryOfRecord, type HistoryEntry } from './entries.ts';

type Deps = Basics & Reads<'catalog' | 'imports' | 'profiles' | 'records' | 'runner' | 'team'>;

export interface HistoryFilter extends Omit<RecordFilter, 'types'> {
  readonly types?: readonly string[] | null;
  readonly kinds?: readonly string[] | null;
}

export interface HistoryRequest extends HistoryFilter, PageRequest {
  readonly newestFirst?: boolean;
  readonly includeRecords?: boolean;
  readonly wholeCommands?: boolean;
}

const CONFIGURATION = { types: CONFIG_EVENT_TYPES, kinds: SUBJECT_KINDS };
const EVERYTHING = {
  types: [...CONFIG_EVENT_TYPES, ...RECORD_TYPES],
  kinds: [...SUBJECT_KINDS, ...new Set(Object.values(RECORD_KINDS))],
};

/** A misspelt name would otherwise look like a quiet log. */
function checkNames(
  { types, kinds }: HistoryFilter,
  known: Record<'types' | 'kinds', readonly string[]>,
): void {
  for (const type of types ?? []) oneOf('types', type, known.types);
  for (const kind of kinds ?? []) oneOf('kinds', kind, known.kinds);
}

function isWanted({ types, kinds }: HistoryFilter, type: string, kind: string): boolean {
  return (types == null || types.includes(type)) && (kinds == null || kinds.includes(kind));
}

function matcherOf(filter: HistoryFilter): (event: CatalogEvent) => boolean {
  const { subject, actor, actorContains, namedActors, correlationId, since, until } = filter;
  const actorPart = actorContains && plainText(actorContains);

  return ({ type, kind, metadata }) =>
    isWanted(filter, type, kind) &&
    (subject == null || metadata.subject === subject) &&
    (actor == null || metadata.actor === actor) &&
    (!actorPart ||
      plainText(metadata.actor).includes(actorPart) ||
      namedActors?.includes(metadata.actor) === true) &&
    (correlationId == null || metadata.correlationId === correlationId) &&
    (since == null || metadata.at >= since) &&
    (until == null || metadata.at <= until);
}

/** A user is asked for by the name that History shows. */
function withUsers<Filter extends HistoryFilter>(app: Deps, filter: Filter): Filter {
  const { actor, actorContains } = filter;
  if (!actor && !actorContains) return filter;

  const team = app.models.team.current;
  const actorsNamed = (matches: (name: string) => boolean) =>
    team.users
      .filter((user) => matches(shownName(team, app.catalog, user)))
      .map(({ id }) => actorOf(id));
  return {
    ...filter,
    actor: actorsNamed((name) => name === actor)[0] ?? actor,
    namedActors: actorsNamed((name) => plainText(name).includes(plainText(actorContains ?? ''))),
  };
}

/** Records come only when asked for, so that a program can follow the configuration alone. */
function recordFilterOf(request: HistoryRequest): RecordFilter {
  const isAsked = request.includeRecords || request.types != null || request.kinds != null;
  const types = RECORD_TYPES.filter(
    (type) => isAsked && isWanted(request, type, RECORD_KINDS[type]),
  );
  return { ...request, types };
}

async function placeAt(app: Deps, cursor: string): Promise<HistoryPosition> {
  const place = fromCursor(cursor);
  if (!place) throw badCursor(cursor);
  // The cursor may come from a node that is further on.
  if (place.revision > app.models.catalog.revision) await app.models.runner.caughtUp();
  if (place.revision > app.models.catalog.revision) throw badCursor(cursor);
  return place;
}

export async function listHistory(
  app: Deps,
  caller: Caller,
  request: HistoryRequest,
): Promise<Page<HistoryEntry>> {
  const { first, after, newestFirst = false } = request;
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  checkNames(request, EVERYTHING);
  const start = newestFirst ? AFTER_ALL : BEFORE_ALL;
  const from = after == null ? start : await placeAt(app, after);
  const inOrder = (a: HistoryPosition, b: HistoryPosition) =>
    newestFirst ? comparePositions(b, a) : comparePositions(a, b);

  const { catalog, records } = app.models;
  const filter = withUsers(app, request);
  const recordFilter = recordFilterOf(filter);
  const events = catalog.events
    .filter(matcherOf(filter))
    .map((event) => ({ revision: event.revision, sequence: NO_RECORD, event }));
  const rest = [
    ...events.filter((place) => inOrder(from, place) < 0),
    ...records.list(recordFilter, from, newestFirst, first + 1),
  ].sort(inOrder);

  const commands = rest.map((each) => 'event' in each && each.event.metadata.correlationId);
  const last = request.wholeCommands && commands[first - 1];
  const size = last ? commands.lastIndexOf(last) + 1 : first;

  const nodes = rest
    .slice(0, size)
    .map((each) => ('event' in each ? entryOfEvent(app, each.event) : entryOfRecord(app, each)));
  return {
    nodes,
    pageInfo: { hasNextPage: rest.length > size, endCursor: nodes.at(-1)?.cursor ?? null },
    get totalCount() {
      return events.length + records.count(recordFilter);
    },
  };
}

/** The configuration events after a cursor, or from now on. */
export async function watchHistory(
  app: Deps,
  caller: Caller,
  request: HistoryFilter & Pick<PageRequest, 'after'>,
): Promise<AsyncIterableIterator<HistoryEntry>> {
  app.authorize(caller, 'read');
  checkNames(request, CONFIGURATION);
  const { catalog } = app.models;
  const matches = matcherOf(withUsers(app, request));
  let seen =
    request.after == null ? catalog.revision : (await placeAt(app, request.after)).revision;

  function takeUnseen(): HistoryEntry[] {
    const events = catalog.events.slice(seen + 1).filter(matches);
    seen = catalog.revision;
    return events.map((event) => entryOfEvent(app, event));
  }

  // Nothing is awaited between taking the old events and listening for new ones.
  return app.feed(caller, (push) => catalog.changes.add(() => push(takeUnseen())), {
    replay: takeUnseen(),
  });
}
