// Read models that `baton rebuild` has made beside a running server wait in a folder of their own,
// until a start of the same release takes them in place of the ones that it finds.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Logger } from 'pino';
import { READ_MODEL_FILE } from '../app/open-app.ts';
import { EVENT_VERSIONS } from '../domain/log/versions.ts';
import { ReadDatabase } from '../projections/database.ts';
import { READ_MODELS } from '../projections/read-models.ts';
import { LOCK_FILE, tryLockDataFolder } from '../store/data-folder.ts';
import type { ProcessSettings } from './settings.ts';

/** It is written last, and says what the read models were made for. */
const STAMP_FILE = 'made-for.json';

export function preparedFolder({ dataDir }: ProcessSettings): string {
  return path.join(dataDir, 'next-read-models');
}

function stampOf({ limits: { identifiers, setValues } }: ProcessSettings): string {
  const models = Object.entries(READ_MODELS).map(([name, { version }]) => [name, version]);
  return JSON.stringify({
    models: Object.fromEntries(models),
    events: EVENT_VERSIONS.all(),
    limits: { identifiers, setValues },
  });
}

/** Call these two with the folder's lock held. */
export function emptyPrepared(settings: ProcessSettings): void {
  const folder = preparedFolder(settings);
  for (const name of [STAMP_FILE, ...contentsOf(folder)]) remove(path.join(folder, name));
}

export function markPrepared(settings: ProcessSettings): void {
  writeFileSync(path.join(preparedFolder(settings), STAMP_FILE), stampOf(settings), {
    flush: true,
  });
}

/** Call it with the data folder's lock held. After a crash, it goes on where it was. */
export function adoptPrepared(settings: ProcessSettings, logger: Logger): void {
  const folder = preparedFolder(settings);
  if (!existsSync(folder)) return;
  const lock = tryLockDataFolder(folder);
  if (!lock) {
    logger.warn('"baton rebuild" is still at work. Its read models wait for the next start.');
    return;
  }

  try {
    const stampFile = path.join(folder, STAMP_FILE);
    const stamp = existsSync(stampFile) ? readFileSync(stampFile, 'utf8') : '';
    if (stamp === stampOf(settings)) {
      moveModels(folder, settings.dataDir);
      logger.info('Took the read models that "baton rebuild" had prepared.');
    } else if (stamp === '') {
      logger.warn('Deleted the read models of a "baton rebuild" that did not finish.');
    } else {
      logger.warn(
        `The read models in ${folder} are for another release or other limits, and are not used. ` +
          'They keep whoever is erased meanwhile, so delete them unless that start is to come.',
      );
      return;
    }
    remove(folder);
  } finally {
    lock.release();
  }
}

/** The main file leaves first and arrives last, so that it never meets another copy's files. */
function moveModels(from: string, to: string): void {
  const names = contentsOf(from);
  if (!names.includes(READ_MODEL_FILE)) return;

  ReadDatabase.delete(path.join(to, READ_MODEL_FILE));
  for (const name of [...names.filter((each) => each !== READ_MODEL_FILE), READ_MODEL_FILE]) {
    remove(path.join(to, name));
    renameSync(path.join(from, name), path.join(to, name));
  }
}

function contentsOf(folder: string): string[] {
  return readdirSync(folder).filter((name) => name !== LOCK_FILE && name !== STAMP_FILE);
}

function remove(entry: string): void {
  rmSync(entry, { recursive: true, force: true });
}
