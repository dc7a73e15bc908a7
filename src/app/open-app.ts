import path from 'node:path';
import type { Logger } from 'pino';
import { identifierKeys } from '../domain/activity/identifiers.ts';
import { EVERYONE_ID } from '../domain/audience/managed.ts';
import type { Limits } from '../domain/common/limits.ts';
import { SECOND_MS } from '../domain/common/time.ts';
import type { Random } from '../domain/decision/learning.ts';
import { EVENT_VERSIONS } from '../domain/log/versions.ts';
import { CatchingUp } from '../projections/catching-up.ts';
import { openReadModels } from '../projections/open-read-models.ts';
import { createNetwork } from '../providers/network/network.ts';
import type { EventStore } from '../store/event-store.ts';
import { upcasting } from '../store/upcasting.ts';
import { App } from './app.ts';
import { expireAudiences } from './audiences/expiry.ts';
import { recordSizes } from './audiences/sizes.ts';
import type { Clock } from './clock.ts';
import { resumeUndos } from './collection/undo-import.ts';
import { CONVERSIONS } from './decisions/conversions.ts';
import { SYNC_HOLDOUTS } from './decisions/sync-holdouts.ts';
import { Watch } from './decisions/watch.ts';
import type { JobKind } from './jobs/job-kind.ts';
import { JOB_KINDS } from './jobs/kinds.ts';
import { nodeIdOf } from './jobs/node-id.ts';
import { openLog } from './open-log.ts';
import { resumeBackfill } from './profiles/computed-fields.ts';
import { finishErasures } from './profiles/erasure.ts';

export const READ_MODEL_FILE = 'read-models.sqlite';

export interface AppOptions {
  readonly store: EventStore;
  readonly dataDir: string;
  readonly secret: string;
  readonly clock: Clock;
  readonly random?: Random;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly allowPrivateUrls?: boolean;
  readonly publicUrl?: string;
  readonly identitySecret?: string;
  /** Start the read models afresh. */
  readonly rebuild?: boolean;
  readonly jobKinds?: readonly JobKind[];
}

/** The app, with its read models following the log but perhaps still behind it. */
export async function openApp(options: AppOptions): Promise<App> {
  const { clock, limits, logger } = options;
  const store = upcasting(options.store, EVENT_VERSIONS);
  const log = await openLog(store, options.secret, clock.now());

  const models = await openReadModels({
    file: path.join(options.dataDir, READ_MODEL_FILE),
    // A restored log has the events of the original, at other positions.
    logId: log.restore?.id ?? log.logId,
    rebuild: options.rebuild,
    store,
    limits,
    keyOf: identifierKeys(log.hashKey),
    now: () => clock.now(),
    onRebuild: (reason) => logger.warn(`Rebuilding the read models, because ${reason}.`),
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
    network: createNetwork({ allowPrivate: options.allowPrivateUrls ?? false }),
    publicUrl: options.publicUrl ?? 'http://127.0.0.1:4000',
    hasPublicUrl: options.publicUrl !== undefined,
    identitySecret: options.identitySecret,
    nodeId: nodeIdOf(options.dataDir),
    jobKinds: options.jobKinds ?? JOB_KINDS,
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

type Chore = readonly [intervalMs: number, run: (app: App) => Promise<void>];

const CHORES: readonly Chore[] = [
  [250, (app) => app.models.membership.catchUp()],
  [SECOND_MS, expireAudiences],
  [SECOND_MS, resumeBackfill],
  [10 * SECOND_MS, recordSizes],
  [10 * SECOND_MS, finishErasures],
  [10 * SECOND_MS, resumeUndos],
];

/** Starts the work that time alone sets off. The answer stops it, and waits for what is running. */
export function startChores(app: App): () => Promise<void> {
  const running = new Set<Promise<void>>();

  const watches = [CONVERSIONS, SYNC_HOLDOUTS].map((duty): Chore => {
    const create = () => new Watch(app, duty);
    let watch = app.models.runner.isCurrent(['decisions']) ? create() : undefined;
    const round = async () => {
      watch ??= create();
      await watch.round();
    };
    return [250, round];
  });

  const stops = [...CHORES, ...watches].map(([intervalMs, chore]) =>
    app.clock.every(intervalMs, async () => {
      if (app.models.runner.failure) return;
      const run = chore(app).catch((err) => {
        if (!(err instanceof CatchingUp)) app.logger.error({ err }, 'Background work failed.');
      });
      running.add(run);
      await run;
      running.delete(run);
    }),
  );

  return async () => {
    for (const stop of stops) stop();
    await Promise.all(running);
  };
}
