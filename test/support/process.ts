// The built Baton as a process of its own, on the real clock.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from 'vitest';
import { tempFolder } from '../store/support.ts';
import { ADMIN_KEY, WRITE_KEY } from './baton.ts';
import { spawnCli } from './cli.ts';
import { Client } from './client.ts';

// Each worker has its own range, below the ports that the system hands out. So no other test takes
// a port before its process listens, or between two starts.
const PORTS_PER_WORKER = 1_000;
const FIRST_PORT = 11_000 + Number(process.env.VITEST_POOL_ID) * PORTS_PER_WORKER;
let portsTried = randomInt(PORTS_PER_WORKER);

export async function freePort(): Promise<number> {
  const port = FIRST_PORT + (portsTried++ % PORTS_PER_WORKER);
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort();
    throw error;
  }
  await once(server.close(), 'close');
  return port;
}

/** It keeps its folder and its port from one start to the next. */
export class BatonProcess extends Client {
  cli: ReturnType<typeof spawnCli>;

  constructor(
    private readonly command: string,
    readonly port: number,
    readonly env: Record<string, string | undefined>,
  ) {
    super(() => `http://127.0.0.1:${port}`, ADMIN_KEY);
  }

  get dataDir() {
    return this.env.BATON_DATA;
  }

  spawn() {
    const env = { BATON_PUBLIC_URL: `http://127.0.0.1:${this.port}`, ...this.env };
    this.cli = spawnCli([this.command], { ...env, BATON_PORT: String(this.port) });
  }

  async start() {
    this.spawn();
    await this.cli.printed(/is ready/);
    return this;
  }

  end(signal: NodeJS.Signals) {
    this.cli.child.kill(signal);
    return this.cli.ended;
  }

  /** `undefined` while nothing listens. */
  statusOf(path: string) {
    return this.fetch(path).then(
      (response) => response.text().then(() => response.status),
      () => undefined,
    );
  }

  untilListening() {
    return expect
      .poll(() => this.statusOf('/healthz'), { interval: 10, timeout: 60_000 })
      .toBe(200);
  }
}

/** Not yet started. */
export async function batonProcess(env = {}, command = 'serve') {
  return new BatonProcess(command, await freePort(), {
    BATON_DATA: tempFolder(),
    BATON_SECRET: 'test-secret',
    BATON_ADMIN_KEY: ADMIN_KEY,
    BATON_WRITE_KEY: WRITE_KEY,
    BATON_ALLOW_PRIVATE_URLS: '1',
    ...env,
  });
}

export async function startProcess(env = {}, command = 'serve') {
  return (await batonProcess(env, command)).start();
}

/** Two API nodes and a worker. */
export async function startCluster(storeUrl: string, redisUrl: string) {
  const env = { BATON_STORE_URL: storeUrl, BATON_REDIS_URL: redisUrl };
  const [a, b, worker] = await Promise.all([
    startProcess({ ...env, BATON_API_ONLY: '1' }),
    startProcess({ ...env, BATON_API_ONLY: '1' }),
    startProcess(env, 'worker'),
  ]);
  return { a, b, worker, env };
}
