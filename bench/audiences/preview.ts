import { createWriteStream } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import type { Env } from '../../src/cli/settings.ts';
import { DAY_MS, toIso } from '../../src/domain/common/time.ts';
import { FIVE_RULES } from '../support/audiences.ts';
import { besidePass, percentile, time } from '../support/measure.ts';
import { ADMIN_KEY } from '../support/node.ts';
import { NOW } from '../support/people.ts';
import type { BenchServer } from '../support/server.ts';

const ROUNDS = 41;

// A fixed start, because the two counts must agree however long the run takes.
const MONTH_AGO = toIso(NOW - 30 * DAY_MS);
export const FILTER = FIVE_RULES.replace('now-30d', MONTH_AGO);
const SQL = `SELECT count(*) FROM profiles
  WHERE country IN ('US', 'GB', 'NO') AND visitCount >= 2 AND totalSpent > 100
    AND lastSeen > TIMESTAMP '${MONTH_AGO}' AND list_contains(channels, 'email')`;

export async function previewSize(server: BenchServer, filter: string): Promise<number> {
  const { previewAudience } = await server.graphql<{ previewAudience: { size: number } }>(
    'query ($filter: String) { previewAudience(rules: { filter: $filter }) { size total samples { id } } }',
    { filter },
  );
  return previewAudience.size;
}

/** An in-memory table of the server's own profiles, by way of its CSV. */
async function loadDuckDb(server: BenchServer) {
  const file = path.join(server.dataDir, 'members.csv');
  const fields = 'country,visitCount,totalSpent,lastSeen,channels';
  const ms = await time(async () => {
    const response = await fetch(`${server.url}/audiences/all/members.csv?fields=${fields}`, {
      headers: { authorization: `Bearer ${ADMIN_KEY}` },
    });
    if (!response.ok || !response.body) throw new Error(await response.text());
    await pipeline(response.body, createWriteStream(file));
  });
  console.log(`CSV of all members, five fields: ${(ms / 1_000).toFixed(1)} s`);

  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  await connection.run(
    `CREATE TABLE profiles AS SELECT * FROM read_csv($file, header = true, columns = {
      country: 'VARCHAR', visitCount: 'INTEGER', totalSpent: 'DOUBLE', lastSeen: 'TIMESTAMP',
      channels: 'VARCHAR[]'
    })`,
    { file },
  );
  return connection;
}

/** Restarts the server, and answers with the new one. The start is what reads the saved columns. */
export async function timeFirstPreview(
  server: BenchServer,
  passMs: number,
  env: Env = {},
  signal?: 'SIGKILL',
): Promise<BenchServer> {
  const stopMs = await time(() => server.end(signal));
  const start = performance.now();
  const restarted = await server.restart(env);
  await restarted.graphql('{ audience(id: "audience_1") { size } }');
  const readyMs = performance.now() - start;

  const times: number[] = [];
  for (let round = 0; round < 6; round++)
    times.push(await time(() => previewSize(restarted, FILTER)));
  const [firstMs = 0, ...later] = times;
  const warmMs = percentile(later, 0.5);

  const stop = signal ?? `a clean stop of ${(stopMs / 1_000).toFixed(1)} s`;
  console.log(`Ready again after ${stop} (target: 10 s): ${besidePass(readyMs, passMs)}`);
  console.log(
    `  the first preview (target: 1 s): ${besidePass(firstMs, passMs)},`,
    `${(firstMs / warmMs).toFixed(1)}× a warm one of ${warmMs.toFixed(0)} ms`,
  );
  return restarted;
}

/** The two take turns, so that a busy machine slows both alike. */
export async function racePreview(server: BenchServer): Promise<void> {
  const duckDb = await loadDuckDb(server);
  await previewSize(server, FILTER);

  const counts = new Set<number>();
  const countInDuckDb = async () => Number((await duckDb.runAndReadAll(SQL)).getRows()[0]?.[0]);
  const batonMs: number[] = [];
  const duckDbMs: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    batonMs.push(await time(async () => counts.add(await previewSize(server, FILTER))));
    duckDbMs.push(await time(async () => counts.add(await countInDuckDb())));
  }
  duckDb.closeSync();
  if (counts.size !== 1) throw new Error(`The counts differ: ${[...counts].join(', ')}.`);

  console.log(`Warm preview over HTTP, ${[...counts]} matches (target: at most 2x DuckDB)`);
  for (const [name, share] of [
    ['median', 0.5],
    ['best', 0],
  ] as const) {
    const [own, theirs] = [percentile(batonMs, share), percentile(duckDbMs, share)];
    console.log(
      `  ${name}: ${own.toFixed(1)} ms, DuckDB ${theirs.toFixed(1)} ms, ${(own / theirs).toFixed(2)}x`,
    );
  }
}
