// What thousands of audiences cost: for making one more, and for a batch of new people.
// Arguments: [profiles] [audiences]
import { timeManyAudiences } from './audiences/building.ts';
import { startBenchServer } from './support/data-folder.ts';
import { describeMachine } from './support/measure.ts';

const [profiles = 100_000, audiences = 5_000] = process.argv.slice(2).map(Number);

const server = await startBenchServer({ profiles, audiences: 0 }, { BENCH_WATCH_TURNS: '1' });
try {
  console.log(`${profiles} profiles. ${describeMachine()}`);
  await server.catchUpTable();
  await timeManyAudiences(server, audiences, profiles);
  console.log(`Live heap: ${(await server.liveHeapMb()).toFixed(0)} MB`);
} finally {
  await server.stop();
}
