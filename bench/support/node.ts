import { pino } from 'pino';
import { SYSTEM_CLOCK } from '../../src/app/clock.ts';
import type { Surroundings } from '../../src/cli/node.ts';
import { type Env, readSettings } from '../../src/cli/settings.ts';
import { NOW } from './people.ts';

export const ADMIN_KEY = 'bench-admin-key';
export const WRITE_KEY = 'bench-write-key';

export function benchSettings(dataDir: string, env: Env = {}) {
  return readSettings({
    BATON_PORT: '0',
    BATON_DATA: dataDir,
    BATON_SECRET: 'bench-secret',
    BATON_ADMIN_KEY: ADMIN_KEY,
    BATON_WRITE_KEY: WRITE_KEY,
    ...env,
  });
}

/** The clock starts where the histories end, so a cached folder does not age between runs. */
export function benchSurroundings(clockRuns: boolean): Surroundings {
  const start = Date.now();
  return {
    clock: { ...SYSTEM_CLOCK, now: () => (clockRuns ? NOW + Date.now() - start : NOW) },
    logger: pino({ level: 'warn' }, process.stderr),
  };
}
