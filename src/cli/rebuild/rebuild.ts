import { rmSync } from 'node:fs';
import path from 'node:path';
import { catchUp, READ_MODEL_FILE } from '../../app/open-app.ts';
import { conflict, Refusal } from '../../domain/common/refusal.ts';
import { placesSavedIn } from '../../projections/columns/column-file.ts';
import { readDeletedEvents } from '../../projections/erasures/erased-events.ts';
import { tryLockDataFolder } from '../../store/data-folder.ts';
import { countEvents } from '../../store/scan.ts';
import { withExistingLog } from '../existing-log.ts';
import { createLogger } from '../logger.ts';
import { openClaimed } from '../node.ts';
import { emptyPrepared, markPrepared, preparedFolder } from '../prepared-models.ts';
import type { ProcessSettings } from '../settings.ts';
import { Teardown } from '../teardown.ts';
import { progressBar, type Terminal } from '../terminal.ts';

const REDRAW_MS = 100;

/**
 * It starts no jobs and writes nothing to the log. Beside a server, it leaves that one's read
 * models alone, and prepares others for the next start.
 */
export async function rebuild(settings: ProcessSettings, terminal: Terminal) {
  await withExistingLog(settings, async () => {});
  const locks = new Teardown();

  try {
    const prepared = preparedFolder(settings);
    const claim = tryLockDataFolder(prepared);
    if (!claim) throw conflict('Another "baton rebuild" is at work on this data folder.');
    locks.add(() => claim.release());
    emptyPrepared(settings);

    const own = tryLockDataFolder(settings.dataDir);
    if (own) {
      locks.add(() => own.release());
      rmSync(prepared, { recursive: true });
    }
    const counts = await replay(settings, own ? settings.dataDir : prepared, terminal);
    if (!own) markPrepared(settings);
    return { ...counts, isBeside: !own };
  } finally {
    await locks.run();
  }
}

async function replay(settings: ProcessSettings, modelsDir: string, terminal: Terminal) {
  const logger = createLogger(settings, process.stderr);
  const columns = placesSavedIn(path.join(settings.dataDir, READ_MODEL_FILE));
  const teardown = new Teardown();

  try {
    const app = await openClaimed(settings, { logger }, teardown, { rebuild: true, modelsDir });
    const { runner, membership, events } = app.models;

    // Positions are opaque, so the length of the log is known only by reading it.
    const deleted = await readDeletedEvents(app.store);
    const total = await countEvents(app.store, (event) => !deleted.covers(event));
    const bar = () => progressBar(Math.min(runner.applied, total), total, 'event');
    const state = () => (runner.applied < total ? bar() : 'Working out the audiences and reports…');
    const redraw = setInterval(() => terminal.progress(state()), REDRAW_MS);
    teardown.add(() => clearInterval(redraw));

    await catchUp(app);
    while (events.needsUpkeep) await events.catchUpSome();
    const { size } = await membership.members('all');
    await membership.catchUp();
    // Under a lower limit they may no longer fit, and then load when they are used.
    await membership.columns
      .use(columns, () => {})
      .catch((error) => {
        if (!(error instanceof Refusal && error.facts.code === 'LIMIT_EXCEEDED')) throw error;
      });
    runner.save();
    terminal.warn(bar());
    return { events: runner.applied, profiles: size };
  } finally {
    await teardown.run();
  }
}
