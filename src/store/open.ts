import path from 'node:path';
import { badInput } from '../domain/common/refusal.ts';
import { createDataFolder } from './data-folder.ts';
import type { StoreLog } from './errors.ts';
import type { EventStore } from './event-store.ts';
import { openSqliteStore } from './sqlite/sqlite-store.ts';

export { lockDataFolder } from './data-folder.ts';

export const LOG_FILE = 'log.sqlite';

export interface StoreOptions {
  /** Without one, the log is a SQLite file in `dataDir`. */
  readonly url?: string;
  readonly dataDir: string;
  readonly log?: StoreLog;
}

/** Opens the log. It does not lock the data folder, so a backup can read beside a server. */
export async function openStore(options: StoreOptions): Promise<EventStore> {
  const { url, dataDir, log = () => {} } = options;

  if (!url) {
    createDataFolder(dataDir);
    return openSqliteStore(path.join(dataDir, LOG_FILE), log);
  }

  // Each driver is loaded only when it is used, which keeps the default start quick.
  if (/^postgres(ql)?:\/\//.test(url)) {
    const { openPostgresStore } = await import('./postgres/postgres-store.ts');
    return openPostgresStore(url, log);
  }

  if (/^esdb(\+discover)?:\/\//.test(url)) {
    const { openEventStoreDb } = await import('./eventstoredb/eventstoredb-store.ts');
    return openEventStoreDb(url, log);
  }

  throw badInput(
    'BATON_STORE_URL',
    'BATON_STORE_URL must start with postgres://, esdb:// or esdb+discover://. ' +
      'Leave it unset to keep the log in SQLite.',
  );
}
