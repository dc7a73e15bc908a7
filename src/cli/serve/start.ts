import { ensureKey, type StartupKey } from '../../app/access/keys.ts';
import type { App } from '../../app/app.ts';
import { SYSTEM_CLOCK } from '../../app/clock.ts';
import { type DemoResult, fillDemo } from '../../app/demo/demo.ts';
import { RewindableClock } from '../../app/demo/rewindable-clock.ts';
import { catchUp, startReactors } from '../../app/open-app.ts';
import { restorePause } from '../../app/outbox/restore-pause.ts';
import { settleCurrency } from '../../app/profiles/currencies.ts';
import { dropRestated } from '../../app/team/change-team.ts';
import { createServer } from '../../http/server.ts';
import { startJobs } from '../../jobs/start-jobs.ts';
import type { Surroundings } from '../node.ts';
import type { ProcessSettings } from '../settings.ts';
import { Supervisor } from '../supervisor.ts';
import { tuneGarbageCollector } from './garbage-collector.ts';
import { Port } from './port.ts';

export interface RunningServer {
  /** Another one, after a fault of the read models' file. */
  readonly app: App;
  readonly url: string;
  readonly keys: { readonly admin: StartupKey; readonly write: StartupKey };
  /** What `--demo` did, if it was asked for. */
  readonly demo?: DemoResult;
  /** Lets running requests finish, hands back its jobs, and saves the read models. */
  stop(): Promise<void>;
}

/** It listens at once, so that health checks get an answer, and resolves when it is ready. */
export async function startServer(
  settings: ProcessSettings,
  surroundings: Surroundings = {},
): Promise<RunningServer> {
  tuneGarbageCollector();

  const clock = new RewindableClock(surroundings.clock ?? SYSTEM_CLOCK);
  const port = new Port(settings.host, settings.port);
  let admin: StartupKey = { status: 'existing' };
  let write: StartupKey = { status: 'existing' };
  let demo: DemoResult | undefined;
  let hasStarted = false;
  const hasDemo = () => demo === 'filled' || demo === 'present';

  const node = new Supervisor(settings, { ...surroundings, clock }, async (app, teardown) => {
    let isReady = false;
    const server = await createServer(app, {
      trustedProxies: settings.trustedProxies,
      geoIpFile: settings.geoIpFile,
      isReady: () => isReady,
      hasDemo,
    });
    teardown.add(() => port.drained);
    // After a fault the server from before keeps the port for now, and answers with the cause.
    if (!port.isHeld) await port.handTo(server);
    app.publicUrl = settings.publicUrl ?? port.url;

    await catchUp(app);
    await settleCurrency(app);
    await dropRestated(app);
    if (!hasStarted) {
      // Before the keys, so that the configuration's history stays in the order of time.
      if (settings.demo) demo = await fillDemo(app, clock);
      admin = await ensureKey(app, 'ADMIN', settings.adminKey);
      write = await ensureKey(app, 'WRITE', settings.writeKey);
      hasStarted = true;
    }
    // The made-up shop is visited on this machine.
    app.hasPublicUrl ||= hasDemo() || surroundings.isVisitedLocally === true;
    const pause = restorePause(app);
    if (pause) app.logger.warn(pause);
    teardown.add(startReactors(app));
    teardown.add(await startJobs(app, settings));

    isReady = true;
    await port.handTo(server);
  });

  async function stop() {
    await Promise.all([port.close(), node.stop()]);
  }

  await node.start().catch(async (error) => {
    await stop();
    throw error;
  });

  return {
    get app() {
      return node.app;
    },
    url: port.url,
    keys: { admin, write },
    demo,
    stop,
  };
}
