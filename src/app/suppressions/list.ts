import { setImmediate as nextTurn } from 'node:timers/promises';
import { isAddress } from '../../domain/activity/identifiers.ts';
import { boundedText } from '../../domain/catalog/input.ts';
import type { Instant } from '../../domain/common/time.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { spellingInUse } from '../../domain/identity/spellings.ts';
import { REASONS, type Reason } from '../../domain/suppression/reasons.ts';
import { suppressionsUnder } from '../../domain/suppression/suppression.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import {
  type Listed,
  type Place,
  type Selection,
  TOP,
} from '../../projections/suppressions/suppression-projection.ts';
import { logDownload } from '../access/downloads.ts';
import type { Caller } from '../access/permissions.ts';
import { keyOfNumber } from '../messages/stops.ts';
import { badCursor, checkPageSize, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics &
  Uses<'keyOf'> &
  Reads<'erasedOptOuts' | 'messages' | 'profiles' | 'suppressions'>;

const SEARCH_LENGTH_MAX = 512;
const ROWS_A_TURN = 1_000;

export interface Entry {
  readonly address: string;
  readonly reason: Reason | 'STOP';
  readonly at: Instant;
  readonly profileId?: string;
}

export interface SuppressionFilter extends PageRequest {
  readonly search?: string | null;
  readonly reason?: Entry['reason'] | null;
}

async function listFor(app: Deps, caller: Caller) {
  app.authorize(caller, 'seePeople');
  const list = await whenCurrent(async () => app.models.suppressions);
  await list.filled();
  return list;
}

export async function listSuppressions(
  app: Deps,
  caller: Caller,
  { first, after, reason = null, search }: SuppressionFilter,
): Promise<Page<Entry>> {
  const list = await listFor(app, caller);
  checkPageSize(first, app.limits);
  const text = boundedText('search', search, SEARCH_LENGTH_MAX)?.toLowerCase();

  const unlisted = (text ? unlistedUnder(app, text) : []).filter(
    (each) => each.reason === (reason ?? each.reason),
  );
  if (unlisted.length > 0 || reason === 'STOP') {
    const pageInfo = { hasNextPage: false, endCursor: null };
    return { nodes: unlisted, pageInfo, totalCount: unlisted.length };
  }

  const selection: Selection = { reason, after: placeOf(after), limit: first + 1 };
  const reasons: readonly Reason[] = reason ? [reason] : REASONS;
  const total = reasons.reduce((sum, each) => sum + (list.counts[each] ?? 0), 0);
  const { rows, count } = text
    ? await list.search(isAddress(text) ? spelled(app, text) : text, selection)
    : { rows: list.page(selection), count: total };

  const shown = rows.slice(0, first);
  const last = shown.at(-1);
  return {
    nodes: shown.map((each) => ({
      ...each,
      profileId: app.models.profiles.people.peek(each.row)?.id,
    })),
    pageInfo: {
      hasNextPage: rows.length > first,
      endCursor: last ? `${last.at}.${last.id}` : null,
    },
    totalCount: count,
  };
}

function placeOf(cursor: string | null | undefined): Place {
  if (cursor == null) return TOP;
  const [, at, id] = /^(-?\d{1,15})\.(\d{1,15})$/.exec(cursor) ?? [];
  if (at === undefined) throw badCursor(cursor);
  return { at: Number(at), id: Number(id) };
}

export function spelled(app: Uses<'keyOf'> & Reads<'profiles'>, address: string): string {
  return spellingInUse(app.models.profiles.people, app.keyOf, address);
}

/** What is kept under a hash alone, and so is found only by whoever has the whole address. */
function unlistedUnder(app: Deps, text: string): Entry[] {
  if (!isAddress(text)) {
    const isNumber = /^\+[\d ().-]+$/.test(text);
    const at = isNumber ? app.models.messages.stops.stoppedAt(keyOfNumber(app, text)) : undefined;
    return at === undefined ? [] : [{ address: text, reason: 'STOP', at }];
  }

  const { people } = app.models.profiles;
  const key = app.keyOf('email', spelled(app, text));
  const holder = holderOf(people, key);
  if (holder?.identifiers.some((held) => held.key === key && held.kind === 'email')) return [];
  return suppressionsUnder(people, key).map((each) => ({
    ...each,
    address: text,
    profileId: holder?.id,
  }));
}

export async function countUnlisted(app: Deps, caller: Caller) {
  app.authorize(caller, 'read');
  const { people } = app.models.profiles;
  // Someone who was erased, came back and was erased again is one person.
  const seen = new Set<string>();
  let erasedPeople = 0;

  for (const [index, keys] of app.models.erasedOptOuts.byErasure().entries()) {
    const isNew = keys.every((key) => !seen.has(key));
    if (isNew && keys.every((key) => !people.linkInPassing(key)?.held)) erasedPeople += 1;
    for (const key of keys) seen.add(key);
    if (index % ROWS_A_TURN === 0) await nextTurn();
  }
  return { erasedPeople, stoppedNumbers: app.models.messages.stops.count() };
}

/** The whole list, in batches. The caller is checked before the first. */
export async function allSuppressions(app: Deps & Uses<'journal'>, caller: Caller) {
  const list = await listFor(app, caller);
  await logDownload(app, caller, 'suppressions', { what: 'suppressions' });

  return (async function* (): AsyncIterable<Listed[]> {
    for (let after: Place | undefined = TOP; after; await nextTurn()) {
      const rows: Listed[] = list.page({ reason: null, after, limit: ROWS_A_TURN });
      yield rows;
      after = rows.at(-1);
    }
  })();
}
