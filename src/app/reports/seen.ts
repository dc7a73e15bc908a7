import { badInput } from '../../domain/common/refusal.ts';
import type { EventMatchInput } from '../../domain/journey/event-match-input.ts';
import { validPath, validPick } from '../../domain/report/questions.ts';
import { pathsIn, type SeenPath } from '../../domain/report/seen-paths.ts';
import {
  type SeenName,
  seenNames,
  seenShapes,
  seenValues,
} from '../../projections/events/sql/seen.ts';
import { inSlices } from '../../projections/slices.ts';
import { type Caller, fewestShownTo } from '../access/permissions.ts';
import { checkPageSize } from '../paging.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'events'>;

interface Search {
  readonly search?: string | null;
  readonly first: number;
}

type OfEvent = Search & Pick<EventMatchInput, 'event'>;

export function seenEvents(
  app: Deps,
  caller: Caller,
  { search, first }: Search,
): Promise<SeenName[]> {
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  return app.models.events.read((asker) => seenNames(asker, search ?? '', first));
}

export async function seenEventPaths(
  app: Deps,
  caller: Caller,
  { event, search, first }: OfEvent,
): Promise<SeenPath[]> {
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  const pick = validPick({ event }, app.contextFor(caller));

  const shapes = await app.models.events.read((asker) => seenShapes(asker, pick));
  const part = search?.toLowerCase() ?? '';
  const paths = await inSlices(pathsIn(shapes));
  return paths.filter(({ path }) => path.toLowerCase().includes(part)).slice(0, first);
}

export function seenEventValues(app: Deps, caller: Caller, input: OfEvent & { path: string }) {
  const { event, search, first } = input;
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  const pick = validPick({ event }, app.contextFor(caller));
  const path = validPath('path', input.path);
  if (path === undefined) throw badInput('path', 'Give a path in the event, such as item.sku.');

  return app.models.events.read((asker) =>
    seenValues(asker, pick, { path, search: search ?? '', first, fewest: fewestShownTo(caller) }),
  );
}
