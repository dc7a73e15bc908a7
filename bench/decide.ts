// GraphQL `decide` among 500 published experiences, beside a trivial Apollo resolver.
// Arguments: [profiles] [seconds]
import { atRate, postJson } from './support/load.ts';
import { describeMachine, summaryOf } from './support/measure.ts';
import { userIdOf } from './support/people.ts';
import { printScores, race } from './support/race.ts';
import { Random } from './support/random.ts';
import { type BenchServer, startPeer } from './support/server.ts';
import { onEachStore } from './support/stores.ts';

const CAMPAIGNS = 50;
const IN_FLIGHT = 64;
const STEADY_PER_SECOND = 500;
const DECIDE = 'mutation ($input: DecideInput!) { decide(input: $input) { id content } }';

const [people = 1_000_000, seconds = 20] = process.argv.slice(2).map(Number);
/** Long enough to meet the rare pauses, such as a full garbage collection. */
const steadyMs = 3 * seconds * 1_000;

async function measure(baton: BenchServer, profiles: number): Promise<void> {
  const peer = await startPeer();
  const random = new Random(1);
  const answers = { all: 0, served: 0 };

  const trivial = () => postJson(`${peer.url}/graphql`, { query: '{ hello }' });
  async function decide() {
    const identity = { key: 'userId', value: userIdOf(random.below(profiles)) };
    const body = { query: DECIDE, variables: { input: { identity } } };
    const text = await postJson(`${baton.url}/graphql`, body);
    answers.all += 1;
    answers.served += Number(text.includes('Hello'));
  }

  const entries = {
    'Trivial resolver': { call: trivial, inFlight: IN_FLIGHT, usage: () => peer.usage() },
    "Baton's trivial query": {
      call: () => baton.graphql('{ me { name } }'),
      inFlight: IN_FLIGHT,
      usage: () => baton.usage(),
    },
    decide: {
      call: decide,
      inFlight: IN_FLIGHT,
      usage: () => baton.usage(),
      rest: () => baton.settle(),
    },
  };
  await baton.loadFiles();
  printScores('Requests (target: 0.4×)', await race(entries, seconds));

  console.log(`At ${STEADY_PER_SECOND} a second (target: p99 under 25 ms)`);
  for (const [name, { call }] of Object.entries(entries)) {
    await baton.loadFiles();
    console.log(`  ${name}: ${summaryOf(await atRate(call, STEADY_PER_SECOND, steadyMs))}`);
  }
  console.log(`${Math.round((100 * answers.served) / answers.all)}% of decisions delivered.`);
  await peer.stop();
}

console.log(describeMachine());
await onEachStore({
  contents: { profiles: people, audiences: CAMPAIGNS, campaigns: CAMPAIGNS },
  measure,
});
