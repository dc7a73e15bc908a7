// Collection with 100 audiences, and then with campaigns and journeys too: batches beside plain
// SQLite, and posts beside bare Fastify.
// Arguments: [profiles] [seconds]

import { addJourneys, draftCampaigns } from './support/campaigns.ts';
import { inFullUse } from './support/contents.ts';
import { postJson } from './support/load.ts';
import { describeMachine, ownUsage } from './support/measure.ts';
import { activityOf } from './support/people.ts';
import { plainIngest } from './support/plain-ingest.ts';
import { printScores, race } from './support/race.ts';
import { Random } from './support/random.ts';
import { type BenchServer, startPeer } from './support/server.ts';
import { onEachStore } from './support/stores.ts';
import { BATCH_EVENTS, batchesTo, batchOf, collectUrl } from './support/traffic.ts';

const [people = 100_000, seconds = 20] = process.argv.slice(2).map(Number);
const CONNECTIONS = 64;
const VISIT_EVENTS = 10;

/** Each run of events is of one person, picked evenly from all, so a cache helps little. */
function eventsOf(profiles: number, eventsEach = 1) {
  const random = new Random(eventsEach);
  let person = 0;
  let sent = 0;

  return () => {
    if (sent++ % eventsEach === 0) person = random.below(profiles);
    return activityOf(person, random);
  };
}

async function raceBatches(server: BenchServer, profiles: number): Promise<void> {
  const plain = plainIngest(server.dataDir ?? '', profiles);

  async function raceWith(what: string, eventsEach: number, target: number) {
    const nextEvent = eventsOf(profiles, eventsEach);
    const entries = {
      'Plain SQLite': {
        call: async () => plain.ingest(batchOf(nextEvent)),
        inFlight: 1,
        weight: BATCH_EVENTS,
        usage: ownUsage,
      },
      Baton: batchesTo(server, nextEvent),
    };
    const title = `Batches of ${BATCH_EVENTS} events, ${eventsEach} a person, with ${what} (target: ${target}×)`;
    printScores(title, await race(entries, seconds));
  }

  await raceWith('no campaign', 1, 0.19);
  await raceWith('no campaign', VISIT_EVENTS, 0.19);

  const { campaigns, journeys } = inFullUse(profiles);
  await addJourneys(server, journeys);
  await draftCampaigns(server, campaigns);
  await server.publishDrafts();
  await server.catchUp();
  await raceWith(`${campaigns} campaigns and ${journeys} journeys`, 1, 0.15);
  plain.close();
}

async function racePosts(server: BenchServer, profiles: number): Promise<void> {
  const anyEvent = eventsOf(profiles);
  const peer = await startPeer();
  const postsTo = (url: string, target: BenchServer) => ({
    call: () => postJson(url, anyEvent()),
    inFlight: CONNECTIONS,
    usage: () => target.usage(),
  });
  const scores = await race(
    {
      'Bare Fastify': postsTo(`${peer.url}/bare`, peer),
      Baton: { ...postsTo(collectUrl(server), server), rest: () => server.settle() },
    },
    seconds,
  );
  await peer.stop();
  printScores(`Single events on ${CONNECTIONS} connections (target: 0.25×)`, scores);
}

console.log(describeMachine());
await onEachStore({
  contents: { profiles: people, audiences: 100 },
  async measure(server, profiles) {
    await raceBatches(server, profiles);
    await racePosts(server, profiles);
  },
});
