// The parts that every question shares: which events, whose, and in which period.

import type { Instant } from '../../../domain/common/time.ts';
import { RUN_ENDED } from '../../../domain/report/event-rows.ts';
import type { Pick } from '../../../domain/report/pick.ts';
import type { Period } from '../../../domain/results/period.ts';
import { type Bitset, emptyBitset, WORD_BITS } from '../../../domain/rules/columns/bitset.ts';
import { OPEN_RUN, RUN } from '../../../domain/rules/did/senders.ts';
import type { Asker } from '../duck.ts';
import { passesSql } from './filter.ts';
import { type Query, whole } from './query.ts';

/** Without `among`, everyone. */
export interface Scope {
  readonly among?: Bitset;
}

/** DuckDB numbers the bits of a byte from the other end. */
const bitOf = (row: string) => `xor(${row}, 7)`;

export function amongSql({ among }: Scope, query: Query): string {
  if (!among) return 'true';
  if (among.length === 0) return 'false';
  const bits = query.bytes(new Uint8Array(among.buffer, among.byteOffset, among.byteLength));
  return `CASE WHEN person < ${whole(among.length * WORD_BITS)}
    THEN get_bit(${bits}::BIT, ${bitOf('person')}) = 1 ELSE false END`;
}

/** The events of a pick's name, before its filter. */
export function namedSql({ event, senders }: Pick, query: Query): string {
  if (!senders) {
    return `kind = 'activity' AND ${event === 'custom' ? 'type' : 'name'} = ${query.text(event)}`;
  }
  const records = `kind = 'record' AND name = ${query.text(event === OPEN_RUN ? RUN : event)}
    AND list_contains(${query.text(senders)}, sender)`;
  if (event !== OPEN_RUN) return records;
  return `${records} AND runId NOT IN
    (SELECT runId FROM events WHERE kind = 'record' AND name = '${RUN_ENDED}')`;
}

/** A subquery of `person` and `time`. */
export function pickedSql(pick: Pick, scope: Scope, query: Query, times = 'true'): string {
  return `(SELECT person, time FROM events WHERE ${namedSql(pick, query)} AND ${times}
    AND ${amongSql(scope, query)} AND ${passesSql(pick, query)})`;
}

export function withinSql({ from, to }: Period): string {
  return `time >= ${whole(from)} AND time < ${whole(to)}`;
}

/** The index of the last of `starts` that `time` has reached, by halving. */
export function periodSql(starts: readonly Instant[], time: string, offset = 0): string {
  if (starts.length <= 1) return String(offset);
  const half = starts.length >> 1;
  return `CASE WHEN ${time} < ${whole(starts[half] as Instant)}
    THEN ${periodSql(starts.slice(0, half), time, offset)}
    ELSE ${periodSql(starts.slice(half), time, offset + half)} END`;
}

/** The people in the column `person` of a query. */
export async function peopleIn(asker: Asker, sql: string, query: Query): Promise<Bitset> {
  const [{ highest } = { highest: null }] = await asker.ask<{ highest: number | null }>(
    'SELECT max(person) AS highest FROM owners',
  );
  const rows = emptyBitset((highest ?? 0) + 1);
  const last = rows.length * WORD_BITS - 1;
  const [found] = await asker.ask<{ bits: Uint8Array | null }>(
    `SELECT bitstring_agg(${bitOf('person')}, 0, ${last})::BLOB AS bits FROM (${sql})`,
    query,
  );
  if (found?.bits) new Uint8Array(rows.buffer).set(found.bits);
  return rows;
}
