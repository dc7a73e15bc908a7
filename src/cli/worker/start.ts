import { catchUp, startReactors } from '../../app/open-app.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { startJobs } from '../../jobs/start-jobs.ts';
import type { Surroundings } from '../node.ts';
import { Port } from '../serve/port.ts';
import type { ProcessSettings } from '../settings.ts';
import { Supervisor } from '../supervisor.ts';
import { healthServer } from './health.ts';

/** A node that follows the log and runs jobs, and serves no API. */
export async function startWorker(
  settings: ProcessSettings,
  surroundings: Surroundings = {},
): Promise<{ stop(): Promise<void> }> {
  if (!settings.storeUrl) throw notShared('BATON_STORE_URL', 'log');
  if (!settings.redisUrl) throw notShared('BATON_REDIS_URL', 'queue');

  const port = new Port(settings.host, settings.port);
  const node = new Supervisor(settings, surroundings, async (app, teardown) => {
    let isReady = false;
    if (settings.workerHealth) await port.handTo(healthServer(app, () => isReady));
    if (!app.hasPublicUrl) app.logger.warn('This worker sends no mail without BATON_PUBLIC_URL.');
    app.models.events.expectsQuestions = false;
    await catchUp(app);
    teardown.add(startReactors(app));
    teardown.add(await startJobs(app, { ...settings, runsJobs: true }));
    isReady = true;
  });

  async function stop() {
    await Promise.all([port.close(), node.stop()]);
  }

  await node.start().catch(async (error) => {
    await stop();
    throw error;
  });
  return { stop };
}

function notShared(variable: string, what: string) {
  return badInput(
    variable,
    `A worker needs ${variable}, to share the server's ${what}. ` +
      'Without it, "baton serve" runs the jobs itself.',
  );
}
