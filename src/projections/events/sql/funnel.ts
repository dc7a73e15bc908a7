import type { FunnelQuestion } from '../../../domain/report/questions.ts';
import type { Bitset } from '../../../domain/rules/columns/bitset.ts';
import type { Asker } from '../event-table.ts';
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
      const rows =
        index === 0
          ? `SELECT person, time AS began, time FROM ${picked}`
          : `SELECT earlier.person, began, later.time FROM step${index - 1} AS earlier
             ASOF JOIN ${picked} AS later ON earlier.person = later.person AND earlier.time < later.time
             WHERE later.time <= began + ${whole(windowMs)}`;
      return `step${index} AS MATERIALIZED (${rows})`;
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
