import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ruleScopeOf } from '../../domain/audience/reference.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput, within } from '../../domain/common/refusal.ts';
import { forEachRow } from '../../domain/rules/columns/bitset.ts';
import { type RulesInput, ruleFromInput } from '../../domain/rules/input.ts';
import { resolvePlace } from '../../domain/rules/place.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { isLoggedAlready, logDownload } from '../access/downloads.ts';
import type { Caller } from '../access/permissions.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { Reads, Uses } from '../services.ts';
import type { MemberDeps } from './members.ts';
import { peopleAt } from './members.ts';

const SLICE_ROWS = 200;
export const SPLIT_COUNT = 100;

export type ScanSource = { readonly audience: string } | { readonly rules: RulesInput };

export interface ScanRequest extends PageRequest {
  /** Those without the field come last. */
  readonly sortField?: string;
  readonly descending?: boolean;
  /** Only the people in these hundredths, so that several readers can share the work. */
  readonly splits?: readonly number[];
}

/** Pages through an audience or an unsaved definition. The total counts all splits. */
export async function scanMembers(
  app: MemberDeps & Uses<'journal'> & Reads<'records'>,
  caller: Caller,
  source: ScanSource,
  request: ScanRequest,
): Promise<Page<Person>> {
  const { first, sortField, splits } = request;
  app.authorize(caller, 'seePeople');
  checkPageSize(first, app.limits);
  const cursor = numberCursor(request.after);

  const members = await rowsOf(app, caller, source);
  const isSorted = sortField !== undefined;
  const rows = isSorted ? await sortedRows(app, members, sortField, request.descending) : members;

  // The cursor is a row, which stays good as members come and go. A sorted list has only places.
  const cursorAt = (index: number) => (isSorted ? index : (rows[index] as number));
  const found: { person: Person; cursor: number }[] = [];
  for (let index = 0, read = 0; index < rows.length && found.length <= first; index++) {
    if (cursorAt(index) <= cursor) continue;
    const [person] = peopleAt(app, [rows[index] as number]);
    if (person && (splits?.includes(splitOf(person)) ?? true)) {
      found.push({ person, cursor: cursorAt(index) });
    }
    if (++read % SLICE_ROWS === 0) await nextTurn();
  }

  const audience =
    'audience' in source ? get(app.catalog, 'audiences', source.audience) : undefined;
  const subject = audience?.id ?? 'rules';
  if (request.after == null || !isLoggedAlready(app, caller, subject)) {
    await logDownload(app, caller, subject, {
      what: 'scan',
      name: audience?.name,
      people: rows.length,
    });
  }

  const page = found.slice(0, first);
  return {
    nodes: page.map(({ person }) => person),
    pageInfo: {
      hasNextPage: found.length > first,
      endCursor: page.at(-1)?.cursor.toString() ?? null,
    },
    totalCount: members.length,
  };
}

function splitOf({ profile }: Person): number {
  return createHash('sha256').update(profile.id).digest().readUInt32BE() % SPLIT_COUNT;
}

async function rowsOf(app: MemberDeps, caller: Caller, source: ScanSource): Promise<number[]> {
  if ('audience' in source) {
    const { id } = get(app.catalog, 'audiences', source.audience);
    return (await app.models.membership.members(id)).toArray();
  }

  const scope = ruleScopeOf(app.contextFor(caller));
  const { rule } = within('rules', () => ruleFromInput(source.rules, scope));
  const rows: number[] = [];
  forEachRow(await app.models.selection.rowsMatching(rule), (row) => rows.push(row));
  return rows;
}

async function sortedRows(app: MemberDeps, rows: number[], name: string, descending = false) {
  const { fields, backfill } = app.models.profiles;
  const { field, key } = resolvePlace({ field: name }, (each) => fields.definitionOf(each));
  const type = fields.definitionOf(field)?.type;
  if (!type) throw badInput('sortField', `No profile has the field "${name}".`);
  if (key === undefined && ['set', 'map', 'geo'].includes(type)) {
    throw badInput('sortField', `"${name}" is a ${type} field, which has no order.`);
  }
  await backfill.catchUpIfRead((each) => each === field);

  const valued: { row: number; value: number | string }[] = [];
  const absent: number[] = [];
  for (let start = 0; start < rows.length; start += SLICE_ROWS) {
    for (const person of peopleAt(app, rows.slice(start, start + SLICE_ROWS))) {
      const { row } = person.profile;
      const value = person.field(field, key);
      if (value === undefined) absent.push(row);
      else valued.push({ row, value: typeof value === 'string' ? value : Number(value) });
    }
    await nextTurn();
  }

  const sign = descending ? -1 : 1;
  valued.sort((a, b) => sign * (Number(a.value > b.value) - Number(a.value < b.value)));
  return [...valued.map(({ row }) => row), ...absent];
}
