import type { FunnelQuestion } from '../../../domain/report/questions.ts';
import type { Bitset } from '../../../domain/rules/columns/bitset.ts';
import type { Asker } from '../duck.ts';
import { peopleIn, pickedSql, type Scope, withinSql } from './picks.ts';
import { Query, whole } from './query.ts';

type Funnel = FunnelQuestion & Scope;

/**
 * `step0`, `step1` and so on: each first step that led so far, with when. The earliest next step
 * leaves the most room for the rest, so no other need be tried.
 */
function stepsSql(funnel: Funnel, query: Query): string {
  const { steps, windowMs, range } = funnel;
  const reach = { from: range.from, to: range.to + windowMs + 1 };

  return steps
    .map((pick, index) => {
      const picked = pickedSql(pick, funnel, query, withinSql(index === 0 ? range : reach));
      if (index === 0) return `step0 AS (SELECT person, time AS began, time FROM ${picked})`;

      // ASOF sorts both sides, so it is spared whatever no later event follows.
      return `next${index} AS MATERIALIZED ${picked},
        step${index} AS MATERIALIZED (
          SELECT earlier.person, began, later.time FROM (
            SELECT person, began, time FROM step${index - 1}
            JOIN (SELECT person, max(time) AS latest FROM next${index} GROUP BY person) USING (person)
            WHERE time < latest
          ) AS earlier
          ASOF JOIN next${index} AS later ON earlier.person = later.person AND earlier.time < later.time
          WHERE later.time <= began + ${whole(windowMs)})`;
    })
    .join(', ');
}

export async function funnelCounts(asker: Asker, funnel: Funnel): Promise<number[]> {
  const query = new Query();
  const counts = funnel.steps.map(
    (_step, index) => `(SELECT count(DISTINCT person) FROM step${index})::INTEGER`,
  );
  const [found] = await asker.ask<{ counts: number[] }>(
    `WITH ${stepsSql(funnel, query)} SELECT [${counts}] AS counts`,
    query,
  );
  return found?.counts ?? [];
}

/** Those who reached a step, or else those who reached the one before and not this one. */
export function funnelPeople(
  asker: Asker,
  funnel: Funnel,
  step: number,
  droppedOut: boolean,
): Promise<Bitset> {
  const query = new Query();
  const steps = stepsSql({ ...funnel, steps: funnel.steps.slice(0, step + 1) }, query);
  const rows = droppedOut ? `step${step - 1} ANTI JOIN step${step} USING (person)` : `step${step}`;
  return peopleIn(asker, `WITH ${steps} SELECT person FROM ${rows}`, query);
}
