// `decide` and personalization among 500 published experiences, beside Apollo resolvers.
// Arguments: [profiles] [seconds]

import { inFullUse } from './support/contents.ts';
import { atRate, type Call, getJson, postJson } from './support/load.ts';
import { describeMachine, summaryOf } from './support/measure.ts';
import { userIdOf } from './support/people.ts';
import { printScores, race } from './support/race.ts';
import { Random } from './support/random.ts';
import { type BenchServer, startPeer } from './support/server.ts';
import { onEachStore } from './support/stores.ts';

const IN_FLIGHT = 64;
const STEADY_PER_SECOND = 500;
const DECIDE = 'mutation ($input: DecideInput!) { decide(input: $input) { id content } }';
const RECORD = 'mutation ($who: String!) { record(who: $who) }';

const [people = 1_000_000, seconds = 20] = process.argv.slice(2).map(Number);
/** Long enough to meet the rare pauses, such as a full garbage collection. */
const steadyMs = 3 * seconds * 1_000;

async function measure(baton: BenchServer, profiles: number): Promise<void> {
  const peer = await startPeer(baton.dataDir);
  const random = new Random(1);
  const answers = { all: 0, served: 0 };

  const trivial = () => postJson(`${peer.url}/graphql`, { query: '{ hello }' });
  const anyone = () => userIdOf(random.below(profiles));
  const record = () =>
    postJson(`${peer.url}/graphql`, { query: RECORD, variables: { who: anyone() } });
  const personalize = () => getJson(`${baton.url}/api/personalize/default/user/userId/${anyone()}`);
  async function decide() {
    const identity = { key: 'userId', value: anyone() };
    const body = { query: DECIDE, variables: { input: { identity } } };
    const text = await postJson(`${baton.url}/graphql`, body);
    answers.all += 1;
    answers.served += Number(text.includes('Hello'));
  }

  const on = (server: BenchServer, call: Call) => ({
    call,
    inFlight: IN_FLIGHT,
    usage: () => server.usage(),
  });
  const reads = {
    'Constant resolver': on(peer, trivial),
    "Baton's trivial query": on(baton, () => baton.graphql('{ me { name } }')),
    Personalization: on(baton, personalize),
  };
  const writes = {
    'One durable insert': on(peer, record),
    decide: { ...on(baton, decide), rest: () => baton.settle() },
  };
  await baton.loadFiles();
  printScores('Requests that read (target: 0.2×)', await race(reads, seconds));
  printScores('Requests that write (target: 0.3×)', await race(writes, seconds));

  console.log(`At ${STEADY_PER_SECOND} a second (target: p99 under 25 ms)`);
  for (const [name, { call }] of Object.entries(writes)) {
    await baton.loadFiles();
    console.log(`  ${name}: ${summaryOf(await atRate(call, STEADY_PER_SECOND, steadyMs))}`);
  }
  console.log(`${Math.round((100 * answers.served) / answers.all)}% of decisions delivered.`);
  await peer.stop();
}

console.log(describeMachine());
await onEachStore({ contents: inFullUse(people), measure });
