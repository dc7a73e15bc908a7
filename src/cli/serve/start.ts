import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { ensureKey, type StartupKey } from '../../app/access/keys.ts';
import type { App } from '../../app/app.ts';
import { SYSTEM_CLOCK } from '../../app/clock.ts';
import { type DemoResult, fillDemo } from '../../app/demo/demo.ts';
import { RewindableClock } from '../../app/demo/rewindable-clock.ts';
import { catchUp, startChores } from '../../app/open-app.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { createServer } from '../../http/server.ts';
import { startJobs } from '../../jobs/start-jobs.ts';
import { openNode, type Surroundings } from '../node.ts';
import type { ProcessSettings } from '../settings.ts';
import { Teardown } from '../teardown.ts';

export interface RunningServer {
  readonly app: App;
  readonly server: FastifyInstance;
  readonly url: string;
  readonly keys: { readonly admin: StartupKey; readonly write: StartupKey };
  /** What `--demo` did, if it was asked for. */
  readonly demo?: DemoResult;
  /** Lets running requests finish, and saves the read models. */
  stop(): Promise<void>;
}

/** It listens at once, so that health checks get an answer, and resolves when it is ready. */
export function startServer(
  settings: ProcessSettings,
  surroundings: Surroundings = {},
): Promise<RunningServer> {
  const teardown = new Teardown();

  return teardown.guard(async () => {
    const clock = new RewindableClock(surroundings.clock ?? SYSTEM_CLOCK);
    const app = await openNode(settings, { ...surroundings, clock }, teardown);

    let isReady = false;
    let demo: DemoResult | undefined;
    const server = await createServer(app, {
      trustedProxies: settings.trustedProxies,
      geoIpFile: settings.geoIpFile,
      isReady: () => isReady,
      hasDemo: () => demo === 'filled' || demo === 'present',
    });
    teardown.add(() => server.close());
    const url = await listen(server, settings);
    app.publicUrl = settings.publicUrl ?? url;

    await catchUp(app);
    // Before the keys, so that the configuration's history stays in the order of time.
    if (settings.demo) demo = await fillDemo(app, clock);
    const keys = {
      admin: await ensureKey(app, 'ADMIN', settings.adminKey),
      write: await ensureKey(app, 'WRITE', settings.writeKey),
    };
    teardown.add(startChores(app));
    teardown.add(await startJobs(app, settings));

    isReady = true;
    return { app, server, url, keys, demo, stop: () => teardown.run() };
  });
}

async function listen(server: FastifyInstance, { host, port }: ProcessSettings): Promise<string> {
  try {
    await server.listen({ host, port });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    const reason = code === 'EADDRINUSE' ? 'another program is using that port' : code;
    throw badInput('port', `Cannot listen on ${host}:${port}: ${reason}. See --host and --port.`);
  }

  const address = server.server.address() as AddressInfo;
  return `http://${host.includes(':') ? `[${host}]` : host}:${address.port}`;
}
