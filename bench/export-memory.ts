// Time and memory of an export to the Mailchimp mock, for an audience and for one a fifth its size.
// Arguments: [members]
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { SYSTEM } from '../src/app/access/permissions.ts';
import type { App } from '../src/app/app.ts';
import { collect } from '../src/app/collection/collect.ts';
import { createConnection } from '../src/app/connections/connections.ts';
import { catchUp } from '../src/app/open-app.ts';
import { createExport } from '../src/domain/export/commands.ts';
import { runDueJobs } from '../src/jobs/run-job.ts';
import { startMailchimp } from '../test/support/providers/mailchimp.ts';
import { filledDataFolder } from './support/data-folder.ts';
import { describeMachine, time } from './support/measure.ts';
import { withApp } from './support/node.ts';
import { emailOf } from './support/people.ts';

const MEGABYTE = 1024 * 1024;
const SAMPLE_EVERY_MS = 3_000;
const OPT_OUTS = 10;

async function exportEveryone(app: App, settings: object) {
  await catchUp(app);
  await createConnection(app, SYSTEM, { provider: 'mailchimp', name: 'mock', settings });
  const mapping = [{ field: 'totalSpent', as: 'SPENT' }];
  await app.change(SYSTEM, createExport({ audience: 'all', connection: 'mock', mapping }));

  let liveHeap = 0;
  const sample = () => {
    globalThis.gc?.();
    liveHeap = Math.max(liveHeap, process.memoryUsage().heapUsed);
  };
  const sampler = setInterval(sample, SAMPLE_EVERY_MS);
  const firstMs = await time(() => runDueJobs(app));
  clearInterval(sampler);
  sample();

  const optOuts = Array.from({ length: OPT_OUTS }, (_, person) => ({
    event: 'identify',
    email: emailOf(person),
    profile: { consent: { email: false } },
  }));
  await collect(app, SYSTEM, optOuts, { source: 'shop' });
  const laterMs = await time(() => runDueJobs(app));

  return {
    'first sync, s': Math.round(firstMs / 100) / 10,
    [`${OPT_OUTS} opt-outs, ms`]: Math.round(laterMs),
    'peak live heap, MB': Math.round(liveHeap / MEGABYTE),
    'peak RSS, MB': Math.round(process.resourceUsage().maxRSS / 1024),
  };
}

/** In a process of its own, so that neither the mock nor the filling counts. */
async function measure(members: number) {
  const dataDir = await filledDataFolder({ profiles: members, audiences: 0 });
  const mock = await startMailchimp();
  try {
    const script = [import.meta.filename, dataDir, JSON.stringify(mock.settings)];
    const flags = ['--expose-gc', '--max-old-space-size=256', '--import', 'tsx'];
    const { stdout } = await promisify(execFile)(process.execPath, [...flags, ...script]);
    return { members, 'on the list': mock.segments[0]?.members.size, ...JSON.parse(stdout) };
  } finally {
    await mock.close();
    rmSync(dataDir, { recursive: true });
  }
}

const [first = '100000', mockSettings] = process.argv.slice(2);
if (mockSettings) {
  const result = await withApp(first, (app) => exportEveryone(app, JSON.parse(mockSettings)), {
    env: { BATON_ALLOW_PRIVATE_URLS: '1' },
    clockRuns: true,
  });
  console.log(JSON.stringify(result));
} else {
  console.log(describeMachine());
  console.table([await measure(Math.round(Number(first) / 5)), await measure(Number(first))]);
}
