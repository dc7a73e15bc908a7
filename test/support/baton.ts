import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { randomLcg } from 'd3-random';
import { onTestFinished } from 'vitest';
import type { App } from '../../src/app/app.ts';
import type { JobKind } from '../../src/app/jobs/job-kind.ts';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { createLogger } from '../../src/cli/logger.ts';
import { type RunningServer, startServer } from '../../src/cli/serve/start.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { runDueJobs } from '../../src/jobs/run-job.ts';
import { ReadDatabase } from '../../src/projections/database.ts';
import { Client } from './client.ts';
import { TestClock } from './clock.ts';

export const ADMIN_KEY = 'test-admin-key-16';
export const WRITE_KEY = 'test-write-key';

export interface BatonOptions {
  /** `BATON_*` variables. */
  env?: Record<string, string | undefined>;
  clock?: TestClock;
  jobKinds?: JobKind<App>[];
}

/** A real server in this process, on a free port and a clock of its own, with an admin's client. */
export class TestBaton extends Client {
  readonly dataDir: string;
  readonly clock: TestClock;
  readonly random = randomLcg(1);
  /** Every line that the server has logged. */
  readonly logLines: string[] = [];
  env: BatonOptions['env'];
  running: RunningServer;
  private readonly jobKinds: BatonOptions['jobKinds'];

  constructor({ env, clock = new TestClock(), jobKinds }: BatonOptions = {}) {
    super(() => this.running.url, ADMIN_KEY);
    this.dataDir = env?.BATON_DATA ?? mkdtempSync(path.join(tmpdir(), 'baton-test-'));
    this.env = env;
    this.clock = clock;
    this.jobKinds = jobKinds;
  }

  get app() {
    return this.running.app;
  }

  async start() {
    const settings = readSettings({
      BATON_PORT: '0',
      BATON_LOG_LEVEL: 'debug',
      BATON_DATA: this.dataDir,
      BATON_SECRET: 'test-secret',
      BATON_ADMIN_KEY: ADMIN_KEY,
      BATON_WRITE_KEY: WRITE_KEY,
      ...this.env,
    });
    const logger = createLogger(settings, { write: (line) => this.logLines.push(line) });
    this.running = await startServer(settings, {
      clock: this.clock,
      random: this.random,
      logger,
      jobKinds: this.jobKinds,
      // A test of a server with no public URL names the variable, and gives it no value.
      isVisitedLocally: !('BATON_PUBLIC_URL' in { ...this.env }),
    });
    return this;
  }

  /** Moves the clock on, and then runs jobs until none is due. */
  async runJobs(afterMs = 0) {
    await this.clock.advance(afterMs);
    await runDueJobs(this.app);
  }

  async stop() {
    await this.running?.stop();
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  /** Restarts without the read models. */
  async rebuild() {
    await this.stop();
    ReadDatabase.delete(path.join(this.dataDir, READ_MODEL_FILE));
    await this.start();
  }

  async dispose() {
    await this.stop();
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}

/** Starts a server that is disposed of with the test. In `beforeAll`, use `new TestBaton`. */
export function startBaton(options?: BatonOptions): Promise<TestBaton> {
  const baton = new TestBaton(options);
  onTestFinished(() => baton.dispose());
  return baton.start();
}
