import { once } from 'node:events';
import pg from 'pg';
import type { StoreLog } from '../errors.ts';
import { backOff } from '../followers.ts';
import { connectionSettings } from './database.ts';

export const CHANNEL = 'baton_events';

/** Calls `wake` whenever any node may have committed, until `signal` aborts. */
export async function listenForCommits(
  url: string,
  wake: () => void,
  log: StoreLog,
  signal: AbortSignal,
): Promise<void> {
  for (let failures = 0; !signal.aborted; failures++) {
    const client = new pg.Client(connectionSettings(url));
    // A broken connection may report more than once. The first report is handled below.
    client.on('error', () => {});
    client.on('notification', wake);

    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      failures = 0;
      // Commits made while nobody listened were not announced.
      wake();
      await once(client, 'end', { signal });
    } catch (error) {
      if (!signal.aborted) log('Not listening to PostgreSQL; connecting again.', error);
    }

    await client.end();
    await backOff(failures, signal);
  }
}
