// The process that `serveFolder` forks: the built server, which also reports on itself.

import { monitorEventLoopDelay } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { pino } from 'pino';
import { SYSTEM } from '../../dist/app/access/permissions.js';
import { SYSTEM_CLOCK } from '../../dist/app/clock.js';
import { startServer } from '../../dist/cli/serve/start.js';
import { readSettings } from '../../dist/cli/settings.js';
import { inSequence } from '../../dist/domain/catalog/command.js';
import { publishExperience } from '../../dist/domain/experience/lifecycle.js';
import { loadDuckDB } from '../../dist/projections/events/duck.js';
import { watchTurns } from './turns.js';

// As `baton serve` does.
await loadDuckDB();

// The clock starts where the histories end, so a cached folder does not age between runs.
const clockStart = Number(process.argv[2]);
const offsetMs = clockStart - Date.now();
const now = process.env.BENCH_CLOCK_STANDS ? () => clockStart : () => Date.now() + offsetMs;
const { app, url, stop } = await startServer(readSettings(process.env), {
  clock: { ...SYSTEM_CLOCK, now },
  logger: pino({ level: 'warn' }, process.stderr),
});

function collectGarbage() {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

const delay = monitorEventLoopDelay({ resolution: 5 });
delay.enable();
const longestTurn = process.env.BENCH_WATCH_TURNS ? watchTurns() : undefined;

const REQUESTS = {
  usage() {},
  collect: collectGarbage,
  settle: () => app.models.runner.save(),

  pauseTable() {
    app.models.events.expectsQuestions = false;
  },

  resumeTable() {
    app.models.events.expectsQuestions = true;
  },

  async catchUpTable() {
    const { events } = app.models;
    while (events.needsUpkeep) await events.catchUpSome();
  },

  async catchUp() {
    await app.models.runner.caughtUp();
    await app.models.runner.current();
    await app.models.membership.catchUp();
  },

  publishDrafts() {
    const commands = [...app.catalog.experiences.keys()].map((id) => publishExperience(id));
    return app.change(SYSTEM, inSequence(commands));
  },

  async countMembers(ids) {
    for (const id of ids) {
      if (!app.catalog.audiences.has(id)) throw new Error(`There is no audience ${id}.`);
      await app.models.membership.members(id);
    }
  },

  pass() {
    const { membership, profiles } = app.models;
    for (let from = 0; from < profiles.people.rowCount; from += 64) {
      for (const profile of profiles.people.between(from, from + 64)) {
        membership.plan.person(profile, now()).field('lastSeen');
      }
    }
  },
};

process.on('message', async ({ request, detail }) => {
  await REQUESTS[request](detail);
  const { user, system } = process.cpuUsage();
  process.send({
    residentMb: process.memoryUsage.rss() / 2 ** 20,
    peakResidentMb: process.resourceUsage().maxRSS / 2 ** 10,
    heapMb: getHeapStatistics().used_heap_size / 2 ** 20,
    cpuMs: (user + system) / 1e3,
    applied: app.models.runner.applied,
    longestStallMs: delay.max / 1e6,
    longestTurnMs: longestTurn?.(),
  });
  delay.reset();
});
process.on('disconnect', () => stop().then(() => process.exit()));
process.send(url);
