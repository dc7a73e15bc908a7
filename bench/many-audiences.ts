// What thousands of audiences add to making one more.
// Arguments: [profiles] [audiences]
import { timeManyAudiences } from './audiences/building.ts';
import { startBenchServer } from './support/data-folder.ts';
import { describeMachine, time } from './support/measure.ts';

const [profiles = 1_000_000, audiences = 5_000] = process.argv.slice(2).map(Number);

let server = await startBenchServer({ profiles, audiences: 0 });

async function timeRestart(): Promise<number> {
  await server.end();
  return time(async () => {
    server = await server.restart();
    await server.keepTableUp(false);
  });
}

try {
  console.log(`${profiles} profiles. ${describeMachine()}`);
  await server.keepTableUp(false);
  const beforeMs = await timeRestart();
  await timeManyAudiences(server, audiences);
  console.log(`Live heap: ${(await server.liveHeapMb()).toFixed(0)} MB`);
  const afterMs = await timeRestart();
  console.log(`A start takes ${afterMs.toFixed(0)} ms, and took ${beforeMs.toFixed(0)} before.`);
} finally {
  await server.stop();
}
