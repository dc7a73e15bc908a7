import path from 'node:path';
import type { Logger } from 'pino';
import { identifierKeys } from '../domain/activity/identifiers.ts';
import { EVERYONE_ID } from '../domain/audience/managed.ts';
import type { Limits } from '../domain/common/limits.ts';
import type { Random } from '../domain/decision/learning.ts';
import { EVENT_VERSIONS } from '../domain/log/versions.ts';
import { openReadModels } from '../projections/open-read-models.ts';
import { Skips } from '../projections/skips.ts';
import { createNetwork } from '../providers/network/network.ts';
import type { EventStore } from '../store/event-store.ts';
import { upcasting } from '../store/upcasting.ts';
import { App } from './app.ts';
import type { Clock } from './clock.ts';
import type { JobKind } from './jobs/job-kind.ts';
import { nodeIdOf } from './jobs/node-id.ts';
import { openLog } from './open-log.ts';
import { REACTORS } from './reactors/reactors.ts';

export const READ_MODEL_FILE = 'read-models.sqlite';

export interface AppOptions {
  readonly store: EventStore;
  readonly dataDir: string;
  /** For the read models, if that is not the data folder. */
  readonly modelsDir?: string;
  readonly secret: string;
  readonly clock: Clock;
  readonly random?: Random;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly allowPrivateUrls?: boolean;
  readonly dnsServer?: string;
  readonly exportDir?: string;
  readonly publicUrl?: string;
  readonly identitySecret?: string;
  /** Start the read models afresh. */
  readonly rebuild?: boolean;
  readonly jobKinds: readonly JobKind<App>[];
}

/** The app, with its read models following the log but perhaps still behind it. */
export async function openApp(options: AppOptions): Promise<App> {
  const { clock, limits, logger } = options;
  const whole = upcasting(options.store, EVENT_VERSIONS);
  const log = await openLog(whole, options.secret, clock.now());
  const skips = await Skips.read(whole);
  const store = skips.appliedTo(whole);
  for (const { id, type, model, isForced, actor, reason } of skips.standing) {
    logger.warn({ id, type, model, isForced, actor, reason }, 'A read model leaves out an event.');
  }

  const models = await openReadModels({
    file: path.join(options.modelsDir ?? options.dataDir, READ_MODEL_FILE),
    // A restored log has the events of the original, at other positions.
    logId: log.restore?.id ?? log.logId,
    rebuild: options.rebuild,
    skips,
    store,
    limits,
    keyOf: identifierKeys(log.hashKey),
    now: () => clock.now(),
    onRebuild: (reason) => logger.warn(`Rebuilding the read models, because ${reason}.`),
    onStartOver: (message) => logger.warn(message),
    onFailure: (error) => logger.error({ err: error }, 'The read models have stopped.'),
  });
  const { behind, joins } = models.runner;
  if (behind.size > 0) {
    logger.warn({ models: [...behind.keys()] }, 'Read models are catching up in the background.');
  }
  joins.add((names) => logger.info({ models: names }, 'Read models have caught up.'));

  return new App({
    ...log,
    store,
    models,
    clock,
    random: options.random ?? Math.random,
    limits,
    logger,
    network: createNetwork({
      allowPrivate: options.allowPrivateUrls ?? false,
      dnsServer: options.dnsServer,
    }),
    publicUrl: options.publicUrl ?? 'http://127.0.0.1:4000',
    hasPublicUrl: options.publicUrl !== undefined,
    identitySecret: options.identitySecret,
    exportDir: options.exportDir,
    nodeId: nodeIdOf(options.dataDir),
    jobKinds: options.jobKinds,
    reactors: REACTORS,
  });
}

/** It waits for no model that has started afresh beside the others. */
export async function catchUp({ models }: App): Promise<void> {
  await models.runner.caughtUp();
  await models.profiles.backfill.catchUp();
  if (!models.membership.isBuilding(EVERYONE_ID)) await models.membership.catchUp();
  // A node that cannot save its read models is not ready.
  models.runner.save();
}

/** Returns a function that stops them, and waits for the rounds that are under way. */
export function startReactors({ reactors }: App): () => Promise<void> {
  for (const reactor of reactors) reactor.start();
  return async () => void (await Promise.all(reactors.map((reactor) => reactor.stop())));
}
