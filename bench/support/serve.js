// The process that `serveFolder` forks: the built server, which also reports on itself.

import { monitorEventLoopDelay } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { pino } from 'pino';
import { SYSTEM_CLOCK } from '../../dist/app/clock.js';
import { startServer } from '../../dist/cli/serve/start.js';
import { readSettings } from '../../dist/cli/settings.js';
import { watchTurns } from './turns.js';

// The clock starts where the histories end, so a cached folder does not age between runs.
const offsetMs = Number(process.argv[2]) - Date.now();
const { app, url, stop } = await startServer(readSettings(process.env), {
  clock: { ...SYSTEM_CLOCK, now: () => Date.now() + offsetMs },
  logger: pino({ level: 'warn' }, process.stderr),
});

function collectGarbage() {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

const delay = monitorEventLoopDelay({ resolution: 5 });
delay.enable();
const longestTurn = process.env.BENCH_WATCH_TURNS ? watchTurns() : undefined;

process.on('message', (request) => {
  if (request === 'settle') app.models.runner.save();
  if (request === 'pauseTable') app.models.events.expectsQuestions = false;
  if (request === 'resumeTable') app.models.events.expectsQuestions = true;
  if (request === 'collect') collectGarbage();
  const { user, system } = process.cpuUsage();
  process.send({
    residentMb: process.memoryUsage.rss() / 2 ** 20,
    peakResidentMb: process.resourceUsage().maxRSS / 2 ** 10,
    heapMb: getHeapStatistics().used_heap_size / 2 ** 20,
    cpuMs: (user + system) / 1e3,
    longestStallMs: delay.max / 1e6,
    longestTurnMs: longestTurn?.(),
  });
  delay.reset();
});
process.on('disconnect', () => stop().then(() => process.exit()));
process.send(url);
