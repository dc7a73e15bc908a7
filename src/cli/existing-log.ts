import { existsSync } from 'node:fs';
import path from 'node:path';
import { finishedRestore, readableLog } from '../app/open-log.ts';
import { badInput } from '../domain/common/refusal.ts';
import { LOG_STREAM } from '../domain/log/streams.ts';
import type { EventStore } from '../store/event-store.ts';
import { LOG_FILE, openStore } from '../store/open.ts';
import type { ProcessSettings } from './settings.ts';

/** Works on a log that is already there, so that a mistyped folder does not become a new one. */
export async function withExistingLog<T>(
  { storeUrl, dataDir }: ProcessSettings,
  work: (store: EventStore) => Promise<T>,
): Promise<T> {
  if (storeUrl === undefined && !existsSync(path.join(dataDir, LOG_FILE))) {
    const message = `There is no log in ${path.resolve(dataDir)}. See --data and BATON_STORE_URL.`;
    throw badInput('data', message);
  }

  const store = await openStore({ url: storeUrl, dataDir });
  try {
    await finishedRestore(store);
    readableLog((await store.readStream(LOG_STREAM, 0, 1))[0]);
    return await work(store);
  } finally {
    await store.close();
  }
}
