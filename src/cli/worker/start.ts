import { catchUp, startChores } from '../../app/open-app.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { startJobs } from '../../jobs/start-jobs.ts';
import type { Surroundings } from '../node.ts';
import type { ProcessSettings } from '../settings.ts';
import { Supervisor } from '../supervisor.ts';

/** A node that follows the log and runs jobs, and serves nothing. */
export async function startWorker(
  settings: ProcessSettings,
  surroundings: Surroundings = {},
): Promise<Supervisor> {
  if (!settings.storeUrl) throw notShared('BATON_STORE_URL', 'log');
  if (!settings.redisUrl) throw notShared('BATON_REDIS_URL', 'queue');

  const node = new Supervisor(settings, surroundings, async (app, teardown) => {
    if (!app.hasPublicUrl) app.logger.warn('This worker sends no mail without BATON_PUBLIC_URL.');
    await catchUp(app);
    teardown.add(startChores(app));
    teardown.add(await startJobs(app, { ...settings, runsJobs: true }));
  });
  await node.start();
  return node;
}

function notShared(variable: string, what: string) {
  return badInput(
    variable,
    `A worker needs ${variable}, to share the server's ${what}. ` +
      'Without it, "baton serve" runs the jobs itself.',
  );
}
