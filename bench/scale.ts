// What ten times the data costs: for each event, and for a restart.
// Arguments: [profiles] [seconds]
import { describeMachine, time } from './support/measure.ts';
import { activityOf } from './support/people.ts';
import { printScores, race } from './support/race.ts';
import { Random } from './support/random.ts';
import { type BenchServer, serveFolder, startBenchServer } from './support/server.ts';
import { BATCH_EVENTS, batchesTo, batchOf, postBatch } from './support/traffic.ts';

const [profiles = 1_000_000, seconds = 20] = process.argv.slice(2).map(Number);
const HISTORY_EVENTS = profiles / 10;
const TIMED_EVENTS = HISTORY_EVENTS / 10;
const UNSAVED_EVENTS = Math.min(profiles, 20_000);

const random = new Random(1);
const trafficTo = (server: BenchServer, people: number) =>
  batchesTo(server, () => activityOf(random.below(people), random));

async function timeRestart(server: BenchServer, signal?: 'SIGKILL'): Promise<BenchServer> {
  await server.end(signal);
  const start = performance.now();
  const restarted = await serveFolder(server.dataDir ?? '');
  await restarted.graphql('{ audience(id: "audience_1") { size } }');

  const readySeconds = ((performance.now() - start) / 1_000).toFixed(1);
  console.log(`Ready again after ${signal ?? 'a clean stop'}: ${readySeconds} s (target: 10 s)`);
  return restarted;
}

async function manyPeople(): Promise<void> {
  const fewer = profiles / 10;
  const small = await startBenchServer({ profiles: fewer, audiences: 100 });
  let large = await startBenchServer({ profiles, audiences: 100 });
  try {
    const entries = {
      [`${fewer} profiles`]: trafficTo(small, fewer),
      [`${profiles} profiles`]: trafficTo(large, profiles),
    };
    printScores('Events in batches (target: 0.67×)', await race(entries, seconds));

    large = await timeRestart(large);
    // Just short of a commit of the read models, so that the start has the most to replay.
    const { call } = trafficTo(large, profiles);
    await Promise.all(Array.from({ length: UNSAVED_EVENTS / BATCH_EVENTS }, call));
    large = await timeRestart(large, 'SIGKILL');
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
