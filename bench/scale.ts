// What more data costs: for each event, a restart, a preview, memory and disk. A million profiles
// take 4 GB of the temporary folder.
// Arguments: [profiles, up to ten million] [seconds]
import { FILTER, previewSize, timeFirstPreview } from './audiences/preview.ts';
import { createAudience } from './audiences/stalls.ts';
import { FIVE_RULES } from './support/audiences.ts';
import { configure, inFullUse } from './support/contents.ts';
import { filesIn, filledDataFolder, prepare, startBenchServer } from './support/data-folder.ts';
import { saturate } from './support/load.ts';
import { besidePass, describeMachine, time } from './support/measure.ts';
import { activityOf } from './support/people.ts';
import { printScores, race } from './support/race.ts';
import { Random } from './support/random.ts';
import { type BenchServer, serveFolder } from './support/server.ts';
import { BATCH_EVENTS, batchesTo, batchOf, postBatch } from './support/traffic.ts';

const [profiles = 1_000_000, seconds = 20] = process.argv.slice(2).map(Number);
const MB = 2 ** 20;
const SMALL_PROFILES_MAX = 100_000;
const HISTORY_EVENTS = Math.min(profiles / 10, 100_000);
const TIMED_EVENTS = HISTORY_EVENTS / 10;
/** The default, for each million profiles. */
const ENV = { BATON_LIMIT_COLUMN_BYTES: String(512 * MB * Math.ceil(profiles / 1_000_000)) };

const random = new Random(1);
const trafficTo = (server: BenchServer, people: number) =>
  batchesTo(server, () => activityOf(random.below(people), random));

function reportDisk(dataDir: string): void {
  const sizes = new Map<string, number>();
  for (const [file, bytes] of filesIn(dataDir)) {
    const [part = file] = file.split(/[./]/);
    sizes.set(part, (sizes.get(part) ?? 0) + bytes);
  }
  const large = [...sizes].filter(([, bytes]) => bytes >= MB);
  console.log(
    `Disk: ${large.map(([part, bytes]) => `${part} ${Math.round(bytes / MB)} MB`).join(', ')}`,
  );
}

async function reportMemory(server: BenchServer, when: string): Promise<void> {
  const heapMb = await server.liveHeapMb();
  const { residentMb, peakResidentMb } = await server.usage();
  const [heap, resident, peak] = [heapMb, residentMb, peakResidentMb].map(Math.round);
  console.log(`Memory ${when}: ${resident} MB resident, ${peak} at the peak, ${heap} of live heap`);
}

async function manyPeople(): Promise<void> {
  const fewer = Math.min(profiles / 10, SMALL_PROFILES_MAX);
  const start = performance.now();
  const dataDir = await filledDataFolder({ profiles, audiences: 0 });
  console.log(
    `\n${profiles} profiles were ready in ${Math.round((performance.now() - start) / 1_000)} s`,
  );
  const configureMs = await time(() =>
    prepare(dataDir, ENV, (server) => configure(server, inFullUse(profiles))),
  );

  let large = await serveFolder(dataDir, ENV);
  const small = await startBenchServer({ ...inFullUse(profiles), profiles: fewer });
  try {
    await small.catchUpTable();
    const tableMs = await time(() => large.catchUpTable());
    const passMs = await time(() => large.passOverProfiles());
    console.log(`A pass over all profiles: ${(passMs / 1_000).toFixed(2)} s`);
    console.log(`Making the audiences, campaigns and journeys: ${besidePass(configureMs, passMs)}`);
    console.log(`Making the table of events: ${besidePass(tableMs, passMs)}`);
    await previewSize(large, FILTER);
    const buildMs = await time(() => createAudience(large, 'Five rules', FIVE_RULES));
    console.log(`Making one more audience: ${besidePass(buildMs, passMs)}`);

    const entries = {
      [`${fewer} profiles`]: trafficTo(small, fewer),
      [`${profiles} profiles`]: trafficTo(large, profiles),
    };
    printScores('Events in batches (target: 0.67×)', await race(entries, seconds));
    await reportMemory(large, 'after that');

    large = await timeFirstPreview(large, passMs, ENV);
    await reportMemory(large, 'after that');
    await saturate(trafficTo(large, profiles).call, 2, seconds * 500);
    large = await timeFirstPreview(large, passMs, ENV, 'SIGKILL');
    reportDisk(dataDir);
  } finally {
    await Promise.all([small.stop(), large.stop()]);
  }
}

/** Each purchase has an order id, which is the one part of a profile that no limit trims. */
async function onePerson(): Promise<void> {
  const server = await startBenchServer({ profiles: 0, audiences: 100 });
  let orders = 0;

  async function microsEach(person: number, events: number): Promise<number> {
    const nextEvent = () => {
      const event = activityOf(person, random);
      const isOrder = event.event === 'purchase';
      return isOrder ? { ...event, transaction: { orderId: `order-${orders++}` } } : event;
    };
    const ms = await time(async () => {
      for (let sent = 0; sent < events; sent += BATCH_EVENTS) {
        await postBatch(server, batchOf(nextEvent));
      }
      await server.settle();
    });
    return (1_000 * ms) / events;
  }

  try {
    await microsEach(0, 3 * TIMED_EVENTS);
    const first = await microsEach(1, TIMED_EVENTS);
    await microsEach(1, HISTORY_EVENTS - 2 * TIMED_EVENTS);
    const last = await microsEach(1, TIMED_EVENTS);
    console.log(
      `\nOne person's ${HISTORY_EVENTS} events: ${first.toFixed(0)} µs each for the first tenth,`,
      `${last.toFixed(0)} µs for the last, ${(last / first).toFixed(2)}× (target: 1.5×)`,
    );
  } finally {
    await server.stop();
  }
}

console.log(describeMachine());
await onePerson();
await manyPeople();
