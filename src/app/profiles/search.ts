import { IDENTIFIER_KINDS } from '../../domain/activity/schema.ts';
import { boundedText, LABEL_LENGTH_MAX } from '../../domain/catalog/input.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import { audienceMembers } from '../audiences/members.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { Reads } from '../services.ts';
import type { LookupDeps } from './lookup.ts';
import { findProfile, personOf } from './lookup.ts';

/** Whoever has the text as an identifier or id, and then those who have each of its words. */
export async function searchProfiles(
  app: LookupDeps & Reads<'selection'>,
  caller: Caller,
  search: string | null | undefined,
  request: PageRequest,
): Promise<Page<Person>> {
  app.authorize(caller, 'seePeople');
  const value = boundedText('search', search, LABEL_LENGTH_MAX);
  if (value === null) return audienceMembers(app, caller, 'all', request);

  checkPageSize(request.first, app.limits);
  const start = numberCursor(request.after) + 1;
  const { people, search: index } = app.models.profiles;

  const exact = [...IDENTIFIER_KINDS, 'id'].flatMap(
    (key) => findProfile(app, { key, value })?.row ?? [],
  );
  const alike = (await index.rowsWith(value)).filter((row) => !exact.includes(row));
  const rows = [...new Set(exact), ...alike];

  const listed = rows.slice(start, start + request.first);
  const end = start + listed.length;
  return {
    nodes: listed.flatMap((row) => people.profile(row) ?? []).map((each) => personOf(app, each)),
    pageInfo: { hasNextPage: end < rows.length, endCursor: end > start ? String(end - 1) : null },
    totalCount: rows.length,
  };
}
