// The process that `startBenchServer` forks: the real server, which also reports on itself.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { startServer } from '../../src/cli/serve/start.ts';
import { benchSettings, benchSurroundings } from './node.ts';

const settings = benchSettings(process.argv[2] ?? '', process.env);
const { url, stop } = await startServer(settings, benchSurroundings(true));

const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send?.({
    residentMb: process.memoryUsage.rss() / 2 ** 20,
    peakResidentMb: process.resourceUsage().maxRSS / 2 ** 10,
    cpuMs: (user + system) / 1e3,
    longestStallMs: delay.max / 1e6,
  });
  delay.reset();
});
process.on('disconnect', () => stop().then(() => process.exit()));
process.send?.(url);
