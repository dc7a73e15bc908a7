import path from 'node:path';
import { badInput } from '../domain/common/refusal.ts';
import { createDataFolder } from './data-folder.ts';
import type { StoreLog } from './errors.ts';
import type { EventStore } from './event-store.ts';
import { openSqliteStore } from './sqlite/sqlite-store.ts';

export { lockDataFolder } from './data-folder.ts';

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
    return openSqliteStore(path.join(dataDir, 'log.sqlite'), log);
  }

  throw badInput('BATON_STORE_URL', 'BATON_STORE_URL names no known kind of store.');
}
