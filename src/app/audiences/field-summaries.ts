import { get } from '../../domain/catalog/lookup.ts';
import { countRows } from '../../domain/rules/columns/bitset.ts';
import { Column } from '../../domain/rules/columns/column.ts';
import { type Summary, summarize } from '../../domain/rules/columns/statistics.ts';
import { memberOf } from '../../domain/segments/algebra.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

/** Columns that load together share one pass over the profiles, and all must fit in memory. */
const COLUMNS_AT_ONCE = 8;

export interface FieldSummary extends Summary {
  readonly absent: number;
}

/** What an audience's members hold in each of these fields, in the same order. */
export async function summarizeFields(
  app: Basics & Reads<'membership' | 'selection'>,
  caller: Caller,
  audience: string,
  fields: readonly string[],
  valuesMax: number,
): Promise<FieldSummary[]> {
  app.authorize(caller, 'seePeople');
  const { id } = get(app.read(caller), 'audiences', audience);
  const rows = await app.models.selection.rowsMatching(memberOf(id));
  const size = countRows(rows);
  const summaries: FieldSummary[] = [];

  for (let start = 0; start < fields.length; start += COLUMNS_AT_ONCE) {
    const places = fields.slice(start, start + COLUMNS_AT_ONCE).map((field) => ({ field }));
    await app.models.membership.columns.use(places, (columnOf) => {
      for (const { field } of places) {
        const summary = summarize(columnOf(field) ?? new Column(), valuesMax, rows);
        summaries.push({ ...summary, absent: size - summary.present });
      }
    });
  }
  return summaries;
}
