import { setTimeout as sleep } from 'node:timers/promises';
import { besidePass, percentile, time } from '../support/measure.ts';
import type { BenchServer } from '../support/server.ts';

const PROBE_GAP_MS = 5;

export async function createAudience(server: BenchServer, name: string, filter: string) {
  const { createAudience } = await server.graphql<{ createAudience: { id: string } }>(
    'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id size } }',
    { input: { name, rules: { filter } } },
  );
  return createAudience.id;
}

/** Asks for another audience's size again and again while the work lasts. */
export async function reportStalls(
  server: BenchServer,
  title: string,
  work: () => Promise<unknown>,
  passMs?: number,
): Promise<void> {
  const before = await server.usage();
  let isWorking = true;
  const working = time(work).finally(() => {
    isWorking = false;
  });

  const waits: number[] = [];
  while (isWorking) {
    waits.push(await time(() => server.graphql('{ audience(id: "all") { size } }')));
    await sleep(PROBE_GAP_MS);
  }

  const ms = await working;
  const took = passMs ? besidePass(ms, passMs) : `${(ms / 1_000).toFixed(1)} s`;
  const [median, p99, worst] = [0.5, 0.99, 1].map((share) => percentile(waits, share).toFixed(0));
  const { longestStallMs, cpuMs } = await server.usage();
  const cpu = ((cpuMs - before.cpuMs) / 1_000).toFixed(1);
  const held = longestStallMs.toFixed(0);
  console.log(
    `  ${title}: ${took} (${cpu} s of CPU); ${median} / ${p99} / ${worst} ms; event loop ${held} ms`,
  );
}
