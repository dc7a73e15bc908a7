// The longest that a trivial request waits beside each kind of heavy work, usual and large.
// Arguments: [cases with commas, or "all"] [a factor for the sizes]
import { setTimeout as sleep } from 'node:timers/promises';
import { CASES, type Case } from './stalls/cases.ts';
import { newFolder } from './support/data-folder.ts';
import { describeMachine, time } from './support/measure.ts';
import { serveFolder } from './support/server.ts';

const PROBE_GAP_MS = 5;
/** Long enough for the commit of the read models that follows the work. */
const AFTERMATH_MS = 250;
const ENV = { BATON_ALLOW_PRIVATE_URLS: '1', BENCH_WATCH_TURNS: '1' };

async function measure({ unit, prepare }: Case, size: number) {
  const server = await serveFolder(newFolder(), ENV);
  const cleanups: (() => unknown)[] = [];
  const probe = () => server.graphql('{ __typename }');

  try {
    const work = await prepare(server, size, (cleanup) => cleanups.push(cleanup));
    await probe();
    await server.settle();
    const heapBefore = await server.liveHeapMb();
    await server.usage();

    let isWorking = true;
    let longestWait = 0;
    const probing = (async () => {
      while (isWorking) {
        longestWait = Math.max(longestWait, await time(probe));
        await sleep(PROBE_GAP_MS);
      }
    })();
    const workMs = await time(work)
      .finally(() => sleep(AFTERMATH_MS))
      .finally(() => {
        isWorking = false;
      });
    await probing;

    const { longestTurnMs = 0 } = await server.usage();
    const keptMb = (await server.liveHeapMb()) - heapBefore;
    const [wait, turn, all, kept] = [longestWait, longestTurnMs, workMs, keptMb].map(Math.round);
    return `${size} ${unit}: longest wait ${wait} ms, turn ${turn} ms of CPU; work ${all} ms, ${kept} MB kept`;
  } finally {
    for (const cleanup of cleanups) await cleanup();
    await server.stop();
  }
}

const [wanted = 'all', factor = '1'] = process.argv.slice(2);
const names = wanted === 'all' ? Object.keys(CASES) : wanted.split(',');
const chosen = names.map((name) => {
  const found = CASES[name];
  if (found) return { name, ...found };
  console.error(`There is no case "${name}". Choose from: ${Object.keys(CASES).join(', ')}.`);
  return process.exit(2);
});

console.log(describeMachine());
for (const each of chosen) {
  const sizes = new Set(each.sizes.map((size) => Math.ceil(size * Number(factor))));
  for (const size of sizes) console.log(`${each.name.padEnd(12)}${await measure(each, size)}`);
}
