import { createWriteStream } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import { DAY_MS, toIso } from '../../src/domain/common/time.ts';
import { FIVE_RULES } from '../support/audiences.ts';
import { percentile, time } from '../support/measure.ts';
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

/** The two take turns, so that a busy machine slows both alike. */
export async function racePreview(server: BenchServer): Promise<void> {
  const duckDb = await loadDuckDb(server);
  const before = await server.usage();
  const coldMs = await time(() => previewSize(server, FILTER));
  const loaded = await server.usage();
  const cpu = ((loaded.cpuMs - before.cpuMs) / 1_000).toFixed(1);
  console.log(
    `First preview, which loads five columns: ${(coldMs / 1_000).toFixed(1)} s (${cpu} s of CPU)`,
  );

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
