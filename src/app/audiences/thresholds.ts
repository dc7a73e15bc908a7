import { setImmediate as nextTurn } from 'node:timers/promises';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { RFM_BUYERS_MIN } from '../../domain/audience/rfm.ts';
import { SHARES_OF_RFM, type Shares, sharesInUse } from '../../domain/audience/shares.ts';
import { hasMoved, type Measurement, restated } from '../../domain/audience/thresholds.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { HOUR_MS } from '../../domain/common/time.ts';
import { THRESHOLDS_STREAM } from '../../domain/log/streams.ts';
import { mayShareSetOff } from '../../domain/trigger/share-triggers.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import {
  attributed,
  hasChangedPeople,
  isImporting,
  progressOfImports,
} from './threshold-causes.ts';

export type ThresholdDeps = Basics &
  Uses<'journal'> &
  Reads<'catalog' | 'imports' | 'membership' | 'runner' | 'selection'>;

/** Each zone's midnight is on a quarter of an hour. */
const LOOK_EVERY_MS = HOUR_MS / 4;
const IMPORT_ENDS = ['ImportFinished', 'ImportUndone'];

export const THRESHOLDS: Reactor<ThresholdDeps> = {
  name: 'thresholds',
  needs: ['imports'],

  open(app, wake) {
    app.models.catalog.changes.add(() => wake());
    app.models.runner.advances.add((events) => {
      if (events.some(({ type }) => IMPORT_ENDS.includes(type))) wake();
    });

    return async () => {
      await refreshThresholds(app);
      return (Math.floor(app.clock.now() / LOOK_EVERY_MS) + 1) * LOOK_EVERY_MS;
    };
  },
};

function sharesKept(app: ThresholdDeps): Shares {
  const { catalog, membership } = app.models;
  const hasRfm = [...SHARES_OF_RFM.keys()].some((name) => catalog.thresholds.latest(name));
  const mayHaveRfm = (membership.knownSize(EVERYONE_ID) ?? Infinity) >= RFM_BUYERS_MIN;
  return new Map([...sharesInUse(app.catalog), ...(hasRfm || mayHaveRfm ? SHARES_OF_RFM : [])]);
}

function sharesDue(app: ThresholdDeps): Shares {
  const { catalog, imports, membership } = app.models;
  const shares = [...sharesKept(app)];
  const waits = isImporting(app);
  const all = shares.length > 0 ? imports.all() : [];

  return new Map(
    shares.filter(([name, share]) => {
      const logged = catalog.thresholds.latest(name);
      // One that was measured by another formula is worse than one from halfway.
      if (waits) return logged && logged.fieldVersion !== membership.plan.versionOf(share.field);
      return (
        !logged ||
        !app.models.selection.shares.ofToday(share) ||
        all.some((each) => hasChangedPeople(each, logged))
      );
    }),
  );
}

async function measure(app: ThresholdDeps, shares: Shares): Promise<Map<string, Measurement>> {
  const measured = new Map<string, Measurement>();
  for (const [name, share] of shares) {
    const fieldVersion = app.models.membership.plan.versionOf(share.field);
    const threshold = await app.models.selection.shares.measure(share);
    if (threshold) measured.set(name, { ...threshold, fieldVersion });
    await nextTurn();
  }
  return measured;
}

async function log(app: ThresholdDeps, revision: number, measured: Map<string, Measurement>) {
  const data = { thresholds: Object.fromEntries(measured) };
  const fact = { type: 'ThresholdsMeasured', subject: THRESHOLDS_STREAM, data } as const;
  return app.journal.append(THRESHOLDS_STREAM, revision, [fact], SYSTEM_ACTOR);
}

/** Every node tries, and the expected revision lets one through. */
async function refreshThresholds(app: ThresholdDeps): Promise<void> {
  const { catalog, runner } = app.models;

  while (sharesDue(app).size > 0) {
    await runner.caughtUp();
    const { revision } = catalog.thresholds;
    const wasImporting = isImporting(app);
    const progress = progressOfImports(app);
    const shares = sharesDue(app);
    const measured = await measure(app, shares);

    await runner.caughtUp();
    const wasOvertaken = isImporting(app) ? !wasImporting : progressOfImports(app) !== progress;
    if (wasOvertaken) continue;

    const inUse = sharesInUse(app.catalog);
    const ofRfmAlone = [...SHARES_OF_RFM.keys()].filter(
      (name) => !inUse.has(name) && !catalog.thresholds.latest(name),
    );
    if (ofRfmAlone.some((name) => (measured.get(name)?.among ?? 0) < RFM_BUYERS_MIN)) {
      for (const name of ofRfmAlone) measured.delete(name);
    }
    if (measured.size === 0 || (await log(app, revision, attributed(app, shares, measured))))
      return;
  }
}

/**
 * Notes where each share ends before a quiet import, so that the import is not blamed for what other
 * events did. A list of contacts every hour would otherwise keep a share from setting off anything.
 */
export async function noteDrift(app: ThresholdDeps): Promise<void> {
  const { thresholds } = app.models.catalog;
  if (!mayShareSetOff(app.catalog) || isImporting(app)) return;

  const { revision } = thresholds;
  const due = sharesDue(app);
  const settled = new Map([...sharesKept(app)].filter(([name]) => !due.has(name)));
  const drifted = new Map<string, Measurement>();
  for (const [name, found] of await measure(app, settled)) {
    const logged = thresholds.latest(name);
    if (logged && hasMoved(found, logged)) drifted.set(name, restated(logged, found.value));
  }
  const isOutdated =
    isImporting(app) || [...sharesDue(app).keys()].some((name) => drifted.has(name));
  if (drifted.size > 0 && !isOutdated) await log(app, revision, drifted);
}

/**
 * Logs the thresholds that a change of the configuration is about to need, so that no audience
 * starts without one. Answers whether the log moved on.
 */
export async function measureAhead(app: ThresholdDeps, next: Catalog): Promise<boolean> {
  // The present catalog first, since the next takes over what was found in it.
  const [inUse, wanted] = [sharesInUse(app.catalog), sharesInUse(next)];
  if (wanted.size === 0) return false;

  const { revision } = app.models.catalog.thresholds;
  const added = [...wanted].filter(
    ([name, share]) => !inUse.has(name) && !app.models.selection.shares.ofToday(share),
  );
  const shares = new Map(added);
  const measured = await measure(app, shares);
  if (measured.size > 0) await log(app, revision, attributed(app, shares, measured));
  return measured.size > 0;
}
