// A real server with generated profiles and 100 audiences: previews, builds, liveness and memory.
// Arguments: [profiles] [seconds of live traffic]
import { measureLatency } from './audiences/latency.ts';
import { FILTER, racePreview } from './audiences/preview.ts';
import { createAudience, reportStalls } from './audiences/stalls.ts';
import { describeMachine } from './support/measure.ts';
import { startBenchServer } from './support/server.ts';

const [profiles = 1_000_000, seconds = 30] = process.argv.slice(2).map(Number);
const UNLOADED = 'FILTER AND (plan = "gold", affinities.Tents > 0.2, firstSeen > "now-60d")';

const server = await startBenchServer({ profiles, audiences: 100 });
try {
  console.log(`${profiles} profiles. ${describeMachine()}`);
  console.log('Three times are median / 99th percentile / worst.');
  await racePreview(server);

  console.log('Other requests while an audience is made (target: at most 100 ms)');
  await reportStalls(server, 'from loaded columns', () => createAudience(server, 'Warm', FILTER));
  await reportStalls(server, 'from profiles', () => createAudience(server, 'Cold', UNLOADED));

  await measureLatency(server, profiles, seconds);

  const { peakResidentMb } = await server.usage();
  console.log(`Peak resident memory: ${peakResidentMb.toFixed(0)} MB (target: under 2,048 MB)`);
  console.log(describeMachine());
} finally {
  await server.stop();
}
