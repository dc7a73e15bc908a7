import type { App } from '../../app/app.ts';
import { catchUp, startChores } from '../../app/open-app.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { startJobs } from '../../jobs/start-jobs.ts';
import { openNode, type Surroundings } from '../node.ts';
import type { ProcessSettings } from '../settings.ts';
import { Teardown } from '../teardown.ts';

export interface RunningWorker {
  readonly app: App;
  stop(): Promise<void>;
}

/** A node that follows the log and runs jobs, and serves nothing. */
export function startWorker(
  settings: ProcessSettings,
  surroundings: Surroundings = {},
): Promise<RunningWorker> {
  const teardown = new Teardown();

  return teardown.guard(async () => {
    if (!settings.storeUrl) throw notShared('BATON_STORE_URL', 'log');
    if (!settings.redisUrl) throw notShared('BATON_REDIS_URL', 'queue');

    const app = await openNode(settings, surroundings, teardown);
    if (!settings.publicUrl) {
      app.logger.warn(`BATON_PUBLIC_URL is not set, so links in mail lead to ${app.publicUrl}.`);
    }
    await catchUp(app);
    teardown.add(startChores(app));
    teardown.add(await startJobs(app, { ...settings, runsJobs: true }));
    return { app, stop: () => teardown.run() };
  });
}

function notShared(variable: string, what: string) {
  return badInput(
    variable,
    `A worker needs ${variable}, to share the server's ${what}. ` +
      'Without it, "baton serve" runs the jobs itself.',
  );
}
