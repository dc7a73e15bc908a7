// What a backfill, a search and an erasure cost, for some profiles and for a fifth as many.
// Arguments: [profiles]

import { startBenchServer } from './support/data-folder.ts';
import { describeMachine, percentile, time } from './support/measure.ts';
import { userIdOf } from './support/people.ts';

const REPEATS = 9;

async function measure(profiles: number) {
  const server = await startBenchServer({ profiles, audiences: 0 });

  async function medianMs(query: (person: number) => string): Promise<number> {
    const times = [];
    for (let turn = 0; turn < REPEATS; turn++) {
      times.push(await time(() => server.graphql(query(Math.floor((turn * profiles) / REPEATS)))));
    }
    return Math.round(percentile(times, 0.5));
  }

  try {
    await server.usage();
    const backfillMs = await time(() =>
      server.graphql(`mutation { createComputedField(input: {
        name: "Recent events", formula: { aggregate: COUNT, windowDays: 30 }
      }) { id } }`),
    );
    const { longestStallMs } = await server.usage();

    return {
      profiles,
      'backfill s': Number((backfillMs / 1_000).toFixed(1)),
      'its longest stall ms': Math.round(longestStallMs),
      'search ms': await medianMs((n) => `{ profiles(search: "son${n}@") { totalCount } }`),
      'erasure ms': await medianMs(
        (n) =>
          `mutation { eraseProfile(identity: { key: "userId", value: "${userIdOf(n)}" }) { id } }`,
      ),
    };
  } finally {
    await server.stop();
  }
}

const most = Number(process.argv[2] ?? 100_000);
console.log(describeMachine());
console.table([await measure(Math.ceil(most / 5)), await measure(most)]);
