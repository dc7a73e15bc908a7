import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Instant } from '../../domain/common/time.ts';
import type { Period } from '../../domain/results/period.ts';
import type { DeliveryGroup } from '../../domain/results/totals.ts';
import type { ReadDatabase } from '../database.ts';

const SLICE_ROWS = 2_000;
const IS_PLAIN = 'clicks IS NULL AND credits IS NULL AND convertedAt IS NULL';

type Cursor = [at: Instant, sequence: number];
type Bounds = [id: string, ...after: Cursor, ...upTo: Cursor];

export interface Summary<Row> {
  readonly groups: readonly DeliveryGroup[];
  /** The deliveries that have clicks, orders or a conversion, and so are in no group. */
  readonly rows: readonly Row[];
}

/**
 * Reads the deliveries that meet a condition, a slice at a time. Most have nothing but their
 * outcomes, and grouping those in SQL is several times faster than making an object of each.
 */
export function summarizer<Row>({ sql }: ReadDatabase, condition: string) {
  const within = `FROM decisions
    WHERE ${condition} AND (at, sequence) > (?, ?) AND (at, sequence) <= (?, ?)`;
  const endOfSlice = sql
    .prepare<Bounds, Cursor>(
      `SELECT at, sequence ${within} ORDER BY at, sequence LIMIT 1 OFFSET ${SLICE_ROWS}`,
    )
    .raw();
  const alike = 'experienceId, stageId, campaignId, outcomes';
  const grouped = sql.prepare<Bounds, Omit<DeliveryGroup, 'people'> & { people: string }>(
    `SELECT ${alike}, json_group_array(person) AS people ${within}
      AND NOT withheld AND ${IS_PLAIN} GROUP BY ${alike}`,
  );
  const others = sql.prepare<Bounds, Row>(
    `SELECT * ${within} AND NOT withheld AND NOT (${IS_PLAIN})`,
  );

  return async function* (id: string, period: Period): AsyncIterable<Summary<Row>> {
    const last: Cursor = [period.to, -1];
    for (let after: Cursor = [period.from, -1]; after !== last; ) {
      const upTo: Cursor = endOfSlice.get(id, ...after, ...last) ?? last;
      const groups = grouped.all(id, ...after, ...upTo);
      yield {
        groups: groups.map((group) => ({ ...group, people: JSON.parse(group.people) })),
        rows: others.all(id, ...after, ...upTo),
      };
      after = upTo;
      if (after !== last) await nextTurn();
    }
  };
}
