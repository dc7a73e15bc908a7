import type { Logger } from 'pino';
import type { App } from '../app/app.ts';
import { type Clock, SYSTEM_CLOCK } from '../app/clock.ts';
import type { JobKind } from '../app/jobs/job-kind.ts';
import { type AppOptions, openApp } from '../app/open-app.ts';
import type { Random } from '../domain/decision/learning.ts';
import { JOB_KINDS } from '../jobs/kinds.ts';
import { lockDataFolder, openStore } from '../store/open.ts';
import { createLogger } from './logger.ts';
import { adoptPrepared } from './prepared-models.ts';
import { findSecret } from './secret.ts';
import type { ProcessSettings } from './settings.ts';
import type { Teardown } from './teardown.ts';

/** What a test or a benchmark replaces. */
export interface Surroundings {
  readonly clock?: Clock;
  readonly random?: Random;
  readonly logger?: Logger;
  readonly jobKinds?: readonly JobKind<App>[];
  /** The address that the server listens on will do for the links in mail. */
  readonly isVisitedLocally?: boolean;
}

/** Claims the data folder and opens the app on it. Its read models may still be catching up. */
export async function openNode(
  settings: ProcessSettings,
  surroundings: Surroundings,
  teardown: Teardown,
): Promise<App> {
  // Standard output is for people, and standard error for the log.
  const { logger = createLogger(settings, process.stderr) } = surroundings;

  const lock = lockDataFolder(settings.dataDir);
  teardown.add(() => lock.release());
  adoptPrepared(settings, logger);
  return openClaimed(settings, { ...surroundings, logger }, teardown);
}

/** For a caller who holds the lock of the read models' folder. */
export async function openClaimed(
  settings: ProcessSettings,
  surroundings: Surroundings & { readonly logger: Logger },
  teardown: Teardown,
  models: Pick<AppOptions, 'rebuild' | 'modelsDir'> = {},
): Promise<App> {
  const { dataDir, limits, allowPrivateUrls, publicUrl } = settings;
  const { clock = SYSTEM_CLOCK, logger } = surroundings;

  const log = (message: string, err?: unknown) => logger.warn({ err }, message);
  const store = await openStore({ url: settings.storeUrl, dataDir, log });
  teardown.add(() => store.close());

  const secret = findSecret(settings, (await store.head()) === undefined);
  const app = await openApp({
    store,
    dataDir,
    secret,
    clock,
    random: surroundings.random,
    limits,
    logger,
    allowPrivateUrls,
    dnsServer: settings.dnsServer,
    exportDir: settings.exportDir,
    publicUrl,
    identitySecret: settings.identitySecret,
    ...models,
    jobKinds: surroundings.jobKinds ?? JOB_KINDS,
  });
  teardown.add(() => app.network.close());
  teardown.add(() => app.models.close());
  return app;
}
