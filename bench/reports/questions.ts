import { availableParallelism } from 'node:os';
import { DuckDBInstance } from '@duckdb/node-api';
import { DAY_MS, toIso } from '../../src/domain/common/time.ts';
import { NOW } from '../support/people.ts';
import type { BenchServer } from '../support/server.ts';

/** Thirteen weeks from a Monday, which hold all but the last half day of the histories. */
const [FROM, TO] = [NOW - 91.5 * DAY_MS, NOW - 0.5 * DAY_MS];
const RANGE = `from: "${toIso(FROM)}", to: "${toIso(TO)}"`;
const IN_RANGE = `time >= ${FROM} AND time < ${TO}`;
const WEEK = `(time - ${FROM}) // ${7 * DAY_MS}`;

interface Question {
  readonly title: string;
  /** The sum of the report's numbers, which shows that the SQL answers the same question. */
  ask(server: BenchServer): Promise<number>;
  /** Its numbers are in the last column. */
  readonly sql: string;
}

function sumOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return Number(value);
  return Object.values(value).reduce((sum: number, each) => sum + sumOf(each), 0);
}

function question(title: string, query: string, sql: string): Question {
  return { title, sql, ask: async (server) => sumOf(await server.graphql(`{ ${query} }`)) };
}

export const FUNNEL = question(
  'A funnel of three steps',
  `funnel(input: { steps: [{ event: "view" }, { event: "cart-add" }, { event: "purchase" }],
    windowDays: 30, ${RANGE} }) { people }`,
  `WITH views AS (SELECT person, time FROM events WHERE name = 'view' AND ${IN_RANGE}),
   carts AS (
     SELECT person, views.time AS began, min(later.time) AS time FROM views JOIN events AS later USING (person)
     WHERE name = 'cart-add' AND later.time > views.time AND later.time <= views.time + ${30 * DAY_MS}
     GROUP BY ALL)
   SELECT count(DISTINCT person) FROM views
   UNION ALL SELECT count(DISTINCT person) FROM carts
   UNION ALL SELECT count(DISTINCT person) FROM carts JOIN events AS later USING (person)
     WHERE name = 'purchase' AND later.time > carts.time AND later.time <= began + ${30 * DAY_MS}`,
);

export const QUESTIONS = [
  question(
    'Revenue by week',
    `trend(input: { match: { event: "purchase" }, measure: REVENUE, interval: WEEK, ${RANGE} }) { value }`,
    `SELECT ${WEEK}, sum(units) / 1e6 FROM events WHERE name = 'purchase' AND ${IN_RANGE} GROUP BY ALL`,
  ),
  question(
    'Viewers on phones by week and category',
    `trend(input: { match: { event: "view", filter: "FILTER site.device = \\"mobile\\"" },
      measure: PEOPLE, interval: WEEK, breakdown: "item.category", ${RANGE} }) { value }`,
    `SELECT ${WEEK}, statements[1] ->> '$.attributes.item.category', count(DISTINCT person) FROM events
     WHERE name = 'view' AND ${IN_RANGE} AND (statements[1] ->> '$.attributes.site.device') = 'mobile'
     GROUP BY ALL`,
  ),
  FUNNEL,
  question(
    'Weekly retention',
    `retention(input: { start: { event: "view" }, returning: { event: "purchase" },
      interval: WEEK, ${RANGE} }) { size returned }`,
    `WITH cohorts AS (
       SELECT person, min(${WEEK}) AS cohort FROM events WHERE name = 'view' AND ${IN_RANGE} GROUP BY person)
     SELECT cohort, 0, count(*) FROM cohorts GROUP BY ALL
     UNION ALL SELECT cohort, ${WEEK} - cohort, count(DISTINCT person) FROM cohorts JOIN events USING (person)
     WHERE name = 'purchase' AND ${IN_RANGE} AND ${WEEK} > cohort GROUP BY ALL`,
  ),
];

export const DID_PREVIEW = `{ previewAudience(rules: { ruleSets: [{ rules: [
  { did: { event: "cart-add", withinDays: 30, notFollowedBy: { event: "purchase" } } }
] }] }) { size } }`;

/** Resolves once the table holds every event. A question gives up on a long wait, so it asks again. */
export async function catchUpTable(server: BenchServer): Promise<void> {
  try {
    await server.graphql('{ seenEventValues(event: "none", path: "none") { value } }');
  } catch (error) {
    if (!String(error).includes('catching up')) throw error;
    await catchUpTable(server);
  }
}

/** DuckDB with the server's files and number of threads, and nothing of Baton's around it. */
export async function openPeer({ dataDir }: BenchServer) {
  const threads = String(Math.max(1, availableParallelism() - 1));
  const instance = await DuckDBInstance.create(':memory:', { threads });
  const connection = await instance.connect();
  await connection.run(`
    CREATE TABLE owners AS FROM '${dataDir}/read-models-events/owners-*.parquet';
    CREATE VIEW events AS FROM read_parquet('${dataDir}/read-models-events/events-*') JOIN owners USING (span)
      WHERE edition >= since`);

  async function total(sql: string): Promise<number> {
    return sumOf((await connection.runAndReadAll(sql)).getRowsJS().map((row) => row.at(-1)));
  }
  function close(): void {
    connection.closeSync();
    instance.closeSync();
  }
  return { total, close, events: await total('SELECT count(*) FROM events') };
}
