import type { RetentionQuestion } from '../../../domain/report/questions.ts';
import type { Bitset } from '../../../domain/rules/columns/bitset.ts';
import type { Asker } from '../duck.ts';
import { peopleIn, periodSql, pickedSql, type Scope, withinSql } from './picks.ts';
import { Query, whole } from './query.ts';

type Retention = RetentionQuestion & Scope;

export interface RetentionCell {
  readonly cohort: number;
  /** How many periods later they returned. With 0, they are the whole cohort. */
  readonly later: number;
  readonly people: number;
}

/** Each person once in their cohort, and once for each later period in which they returned. */
function visitsSql(retention: Retention, query: Query): string {
  const { start, returning, range, starts } = retention;
  const begun = pickedSql(start, retention, query, `time < ${whole(range.to)}`);
  const period = periodSql(starts, 'time');

  return `WITH cohorts AS MATERIALIZED (
      SELECT person, ${period} AS cohort
      FROM (SELECT person, min(time) AS time FROM ${begun} GROUP BY person)
      WHERE ${withinSql(range)}
    )
    SELECT person, cohort, 0 AS later FROM cohorts
    UNION ALL
    SELECT DISTINCT person, cohort, period - cohort FROM cohorts JOIN (
      SELECT person, ${period} AS period FROM ${pickedSql(returning, retention, query, withinSql(range))}
    ) USING (person) WHERE period > cohort`;
}

export function retentionCells(asker: Asker, retention: Retention): Promise<RetentionCell[]> {
  const query = new Query();
  return asker.ask(
    `SELECT cohort, later, count(*)::INTEGER AS people FROM (${visitsSql(retention, query)}) GROUP BY ALL`,
    query,
  );
}

/** Without a cohort, those of them all. */
export function retentionPeople(
  asker: Asker,
  retention: Retention,
  cohort: number | undefined,
  later: number,
): Promise<Bitset> {
  const query = new Query();
  const sql = `SELECT person FROM (${visitsSql(retention, query)}) WHERE later = ${whole(later)}
    AND ${cohort === undefined ? 'true' : `cohort = ${whole(cohort)}`}`;
  return peopleIn(asker, sql, query);
}
