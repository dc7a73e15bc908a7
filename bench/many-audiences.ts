// What thousands of audiences add to making one more.
// Arguments: [profiles] [audiences]
import { timeManyAudiences } from './audiences/building.ts';
import { startBenchServer } from './support/data-folder.ts';
import { describeMachine } from './support/measure.ts';

const [profiles = 1_000_000, audiences = 5_000] = process.argv.slice(2).map(Number);

const server = await startBenchServer({ profiles, audiences: 0 });
try {
  console.log(`${profiles} profiles. ${describeMachine()}`);
  await server.keepTableUp(false);
  await timeManyAudiences(server, audiences);
  console.log(`Live heap: ${(await server.liveHeapMb()).toFixed(0)} MB`);
} finally {
  await server.stop();
}
