// A real server with 100 audiences, campaigns and journeys: previews, builds, liveness and memory.
// Arguments: [profiles] [seconds of live traffic]
import { timeSegments } from './audiences/building.ts';
import { measureLatency } from './audiences/latency.ts';
import { FILTER, racePreview, timeFirstPreview } from './audiences/preview.ts';
import { createAudience, reportStalls } from './audiences/stalls.ts';
import { FIVE_RULES } from './support/audiences.ts';
import { inFullUse } from './support/contents.ts';
import { startBenchServer } from './support/data-folder.ts';
import { describeMachine, time } from './support/measure.ts';

const [profiles = 1_000_000, seconds = 30] = process.argv.slice(2).map(Number);
const UNUSED = 'FILTER AND (firstName = "Ana", firstSeen > "now-60d")';

const contents = inFullUse(profiles);
let server = await startBenchServer({ profiles, audiences: contents.audiences });
try {
  console.log(`${profiles} profiles. ${describeMachine()}`);
  await server.catchUpTable();
  await server.loadFiles();
  const passMs = await time(() => server.passOverProfiles());
  console.log(`A pass over all profiles: ${(passMs / 1_000).toFixed(2)} s`);

  await timeSegments(server, contents, passMs);
  await racePreview(server);
  server = await timeFirstPreview(server, passMs);

  console.log('Making an audience (target: 1 s), and other requests meanwhile (target: 50 ms)');
  console.log('Three times are median / 99th percentile / worst.');
  for (const [title, filter] of [
    ['on fields used before', FILTER],
    ['the same with a sliding window', FIVE_RULES],
    ['on fields never used', UNUSED],
  ] as const) {
    await reportStalls(server, title, () => createAudience(server, title, filter), passMs);
  }

  await measureLatency(server, profiles, seconds);

  const { peakResidentMb } = await server.usage();
  console.log(`Peak resident memory: ${peakResidentMb.toFixed(0)} MB (target: under 2,048 MB)`);
  console.log(describeMachine());
} finally {
  await server.stop();
}
