import { pino } from 'pino';
import type { App } from '../../src/app/app.ts';
import { SYSTEM_CLOCK } from '../../src/app/clock.ts';
import { openNode } from '../../src/cli/node.ts';
import { type Env, readSettings } from '../../src/cli/settings.ts';
import { Teardown } from '../../src/cli/teardown.ts';
import { MINUTE_MS } from '../../src/domain/common/time.ts';
import { NOW } from './people.ts';

export const ADMIN_KEY = 'benchmark-admin-key';

/** Renewals fall on whole days from `NOW`, so thousands of windows pass in its first second. */
export const CLOCK_START = NOW + MINUTE_MS;

export function benchEnv(dataDir: string, env: Env = {}): Env {
  return {
    BATON_PORT: '0',
    BATON_DATA: dataDir,
    BATON_SECRET: 'bench-secret',
    BATON_ADMIN_KEY: ADMIN_KEY,
    BATON_WRITE_KEY: 'bench-write-key',
    ...env,
  };
}

/** Opens the app on a data folder in this process, with its clock where the histories end. */
export async function withApp<T>(
  dataDir: string,
  work: (app: App) => Promise<T>,
  { env, clockRuns }: { env?: Env; clockRuns?: true } = {},
): Promise<T> {
  const start = Date.now();
  const teardown = new Teardown();
  const surroundings = {
    clock: { ...SYSTEM_CLOCK, now: () => CLOCK_START + (clockRuns ? Date.now() - start : 0) },
    logger: pino({ level: 'warn' }, process.stderr),
  };
  try {
    return await work(await openNode(readSettings(benchEnv(dataDir, env)), surroundings, teardown));
  } finally {
    await teardown.run();
  }
}
