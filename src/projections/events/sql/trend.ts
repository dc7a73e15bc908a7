import type { TrendQuestion } from '../../../domain/report/questions.ts';
import { NO_VALUE, type TrendCell } from '../../../domain/report/trend-points.ts';
import type { Bitset } from '../../../domain/rules/columns/bitset.ts';
import type { Asker } from '../duck.ts';
import { passesSql } from './filter.ts';
import { groupsSql, sharesSql } from './groups.ts';
import { amongSql, namedSql, peopleIn, periodSql, type Scope, withinSql } from './picks.ts';
import { Query, whole } from './query.ts';

/** A group of fewer than `fewest` people is counted among the others, since it could name them. */
type Trend = TrendQuestion & Scope & { readonly fewest?: number };

const VALUES = { EVENTS: 'count(*)', PEOPLE: 'count(DISTINCT person)', REVENUE: 'sum(units)' };

/** A row for each event in each of its groups. */
function countedSql(trend: Trend, query: Query, isOther?: (label: string) => string): string {
  const { pick, measure, breakdown } = trend;
  const isRevenue = measure === 'REVENUE';
  const named = isRevenue ? "name = 'purchase' AND units IS NOT NULL" : namedSql(pick, query);
  const events = `events WHERE ${named} AND ${withinSql(trend.range)} AND ${amongSql(trend, query)}`;
  const columns = `person, ${periodSql(trend.starts, 'time')} AS period,
    ${isRevenue ? 'currency' : "''"} AS currency`;

  if (breakdown === undefined) {
    return `SELECT ${columns}, '${NO_VALUE}' AS label, units FROM ${events} AND ${passesSql(pick, query)}`;
  }
  if (isRevenue) {
    return `SELECT person, period, currency, part.label AS label, units * part.share AS units
      FROM (SELECT ${columns}, units, unnest(${sharesSql(pick, breakdown, query)}) AS part FROM ${events})
      WHERE ${isOther?.('part.label') ?? 'true'}`;
  }
  const groups = groupsSql(pick, breakdown, query);
  // An event with several of the other labels is one event among the others.
  const labels = isOther
    ? `list_filter(${groups}, lambda label: ${isOther('label')})[1:1]`
    : groups;
  return `SELECT ${columns}, unnest(${labels}) AS label FROM ${events}`;
}

function otherThan(labels: readonly string[], query: Query) {
  return (label: string) => `NOT list_contains(${query.text(labels)}, ${label})`;
}

/** The cells of the largest groups, largest first, and of one more if there is one. */
function largestGroups(asker: Asker, trend: Trend): Promise<(TrendCell & { label: string })[]> {
  const query = new Query();
  const codes = query.text(trend.rates.map(({ currency }) => currency));
  const rates = query.number(trend.rates.map(({ rate }) => rate));
  const { fewest = 1 } = trend;
  const isShown = `label = '${NO_VALUE}' OR label IN
    (SELECT label FROM counted GROUP BY label HAVING count(DISTINCT person) >= ${whole(fewest)})`;

  return asker.ask(
    `WITH counted AS (${countedSql(trend, query)}), cells AS MATERIALIZED (
       SELECT period, label, currency, ${VALUES[trend.measure]}::DOUBLE AS value
       FROM counted WHERE ${fewest > 1 ? isShown : 'true'} GROUP BY ALL
     ), largest AS (
       SELECT label, sum(value * coalesce((${rates})[list_position(${codes}, currency)], 1)) AS size
       FROM cells GROUP BY label ORDER BY size DESC, label LIMIT ${whole(trend.groupsMax + 1)}
     )
     SELECT cells.* FROM cells JOIN largest USING (label) ORDER BY size DESC, label`,
    query,
  );
}

function labelsIn(cells: readonly { label: string }[]): string[] {
  return [...new Set(cells.map(({ label }) => label))];
}

export async function trendCells(asker: Asker, trend: Trend): Promise<TrendCell[]> {
  const cells = await largestGroups(asker, trend);
  const labels = labelsIn(cells);
  const [surplus] = labels.splice(trend.groupsMax);
  const hidesSome = trend.breakdown !== undefined && (trend.fewest ?? 1) > 1;
  if (surplus === undefined && !hidesSome) return cells;

  const query = new Query();
  const others = await asker.ask<TrendCell>(
    `SELECT period, NULL AS label, currency, ${VALUES[trend.measure]}::DOUBLE AS value
     FROM (${countedSql(trend, query, otherThan(labels, query))}) GROUP BY period, currency`,
    query,
  );
  return [...cells.filter(({ label }) => label !== surplus), ...others];
}

/** Without a period or a label, those of them all. */
export async function trendPeople(
  asker: Asker,
  trend: Trend,
  { period, label }: Partial<TrendCell>,
): Promise<Bitset> {
  const query = new Query();
  const largest = label === null ? labelsIn(await largestGroups(asker, trend)) : undefined;
  const isOther = largest && otherThan(largest.slice(0, trend.groupsMax), query);
  const sql = `SELECT person FROM (${countedSql(trend, query, isOther)})
    WHERE ${period === undefined ? 'true' : `period = ${whole(period)}`}
    AND ${typeof label === 'string' ? `label = ${query.text(label)}` : 'true'}`;
  return peopleIn(asker, sql, query);
}
