// What events have really held, for pickers.

import type { Said } from '../../../domain/report/event-rows.ts';
import type { Pick } from '../../../domain/report/pick.ts';
import { NO_VALUE } from '../../../domain/report/trend-points.ts';
import type { Asker } from '../duck.ts';
import { groupsSql } from './groups.ts';
import { namedSql, pickedSql } from './picks.ts';
import { Query, whole } from './query.ts';

/** Paths are looked for in the latest so many events of a name, of at most so many shapes. */
const SAMPLE = { events: 50_000, shapes: 200 };

export interface SeenName {
  readonly name: string;
  readonly type: string;
  readonly count: number;
  readonly firstSeen: number | null;
  readonly lastSeen: number | null;
}

export function seenNames(asker: Asker, search: string, first: number): Promise<SeenName[]> {
  const query = new Query();
  return asker.ask(
    `SELECT name, max(type) AS type, count(*)::DOUBLE AS count,
       min(time)::DOUBLE AS firstSeen, max(time)::DOUBLE AS lastSeen
     FROM events WHERE kind = 'activity' GROUP BY name
     HAVING contains(lower(name), lower(${query.text(search)}))
     ORDER BY count DESC, name LIMIT ${whole(first)}`,
    query,
  );
}

export async function isSeen(asker: Asker, pick: Pick): Promise<boolean> {
  const query = new Query();
  const found = await asker.ask(`SELECT 1 FROM ${pickedSql(pick, {}, query)} LIMIT 1`, query);
  return found.length > 0;
}

/** One statement of each of the commonest shapes, with how many have that shape. */
export async function seenShapes(asker: Asker, pick: Pick): Promise<[Said, count: number][]> {
  const query = new Query();
  const named = namedSql(pick, query);
  const [latest] = await asker.ask<{ since: number }>(
    `SELECT time::DOUBLE AS since FROM events WHERE ${named} AND time IS NOT NULL
     ORDER BY time DESC LIMIT 1 OFFSET ${SAMPLE.events}`,
    query,
  );
  const shapes = await asker.ask<{ example: string; count: number }>(
    `SELECT max(statement) AS example, count(*)::DOUBLE AS count FROM (
       SELECT unnest(statements) AS statement FROM (
         SELECT statements FROM events WHERE ${named}
         AND ${latest ? `time >= ${whole(latest.since)}` : 'true'} LIMIT ${2 * SAMPLE.events}))
     GROUP BY json_structure(statement) ORDER BY count DESC, example LIMIT ${SAMPLE.shapes}`,
    query,
  );
  return shapes.map(({ example, count }) => [JSON.parse(example), count]);
}

interface ValueSearch {
  readonly path: string;
  readonly search: string;
  readonly first: number;
  /** How many people must share a value. */
  readonly fewest: number;
}

export function seenValues(
  asker: Asker,
  pick: Pick,
  { path, search, first, fewest }: ValueSearch,
): Promise<{ value: string; count: number }[]> {
  const query = new Query();
  return asker.ask(
    `SELECT value, count(*)::DOUBLE AS count FROM (
       SELECT person, unnest(${groupsSql(pick, path, query)}) AS value FROM events WHERE ${namedSql(pick, query)})
     GROUP BY value
     HAVING value <> '${NO_VALUE}' AND contains(lower(value), lower(${query.text(search)}))
       AND ${fewest > 1 ? `count(DISTINCT person) >= ${whole(fewest)}` : 'true'}
     ORDER BY count DESC, value LIMIT ${whole(first)}`,
    query,
  );
}
