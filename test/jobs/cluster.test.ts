import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runJob } from '../../src/jobs/run-job.ts';
import { tempFolder } from '../store/support.ts';
import { startBaton } from '../support/baton.ts';
import { runCli, spawnCli, spawnNode } from '../support/cli.ts';
import { TestClock } from '../support/clock.ts';
import { freePort } from '../support/process.ts';
import { postgres } from '../support/stores.ts';
import { ALLOW_PRIVATE, createExport, exportOf, startWithGold } from '../support/syncing.ts';
import { REDIS_SKIP_REASON, REDIS_URL } from './queues.ts';

const TEN = [...'abcdefghij'];
const skipReason = postgres.skipReason ?? REDIS_SKIP_REASON;

async function startCluster(more = {}) {
  const log = await postgres.create();
  onTestFinished(() => log.dispose());
  const env = { ...ALLOW_PRIVATE, BATON_STORE_URL: log.url, BATON_REDIS_URL: REDIS_URL };
  // A worker in another process goes by the real time.
  const clock = new TestClock(new Date().toISOString());
  return {
    env,
    clock,
    ...(await startWithGold('webhook', TEN, { clock, env: { ...env, ...more } })),
  };
}

/** A flush, as far as this Baton can tell. Other tests share the server. */
async function emptyRedis({ logId }) {
  const redis = new Redis(REDIS_URL);
  const keys = await redis.keys(`baton:${logId}:*`);
  expect(await redis.del(keys)).toBeGreaterThan(0);
  redis.disconnect();
}

function untilSynced(baton, id) {
  const isSynced = async () => {
    await baton.clock.advance();
    expect(await exportOf(baton, id)).toMatchObject({
      counts: { synced: 10 },
      job: { status: 'IDLE' },
    });
  };
  return vi.waitFor(isSynced, { timeout: 40_000 });
}

describe.skipIf(skipReason)(skipReason ? `a cluster (${skipReason})` : 'a cluster', () => {
  test('of two nodes that are given the same job, one acts, and the other shows it live', async () => {
    const { baton, mock, env, clock } = await startCluster();
    const other = await startBaton({ env, clock });
    const id = await createExport(baton, 'webhook');
    const watchers = await Promise.all(
      [baton, other].map((node) =>
        node.subscribe('subscription { jobChanged { lastRun { status done } } }'),
      ),
    );

    const ran = await Promise.all([baton, other].map(({ app }) => runJob(app, `export-${id}`)));
    expect([ran.sort(), mock.calls.length]).toEqual([[false, true], 10]);
    for (const watcher of watchers) {
      let run: any;
      while (run?.status !== 'SUCCEEDED') run = (await watcher.next()).data.jobChanged.lastRun;
      expect(run.done).toBe(10);
    }
  });

  test('a worker that was taken over stops at its next step', async () => {
    const { baton, mock, env } = await startCluster();
    const other = await startBaton({
      env,
      clock: new TestClock(new Date(Date.now() + 60_000).toISOString()),
    });
    const id = await createExport(baton, 'webhook');
    mock.hang();
    const overtaken = runJob(baton.app, `export-${id}`);
    await mock.received(1);

    const overtaking = runJob(other.app, `export-${id}`);
    await overtaken;
    mock.recover();
    await overtaking;
    const ids = mock.calls.map(({ headers }) => headers['webhook-id']);
    expect([ids.length, new Set(ids).size]).toEqual([11, 10]);
  });

  test("a worker with the image's settings passes the image's health check", async () => {
    const dockerfile = readFileSync('Dockerfile', 'utf8');
    const [, check] = JSON.parse(/HEALTHCHECK[^[]*(\[.*\])/.exec(dockerfile)[1]).slice(1);
    const { env } = await startCluster();
    const inImage = {
      ...Object.fromEntries([...dockerfile.matchAll(/(BATON_\w+)=(\S+)/g)].map((m) => m.slice(1))),
      BATON_HOST: '127.0.0.1',
      BATON_PORT: String(await freePort()),
      BATON_DATA: tempFolder(),
    };

    const worker = spawnCli(['worker'], { ...inImage, ...env, BATON_SECRET: 'test-secret' });
    await worker.printed(/worker is ready/);
    expect((await spawnNode(['-e', check], inImage).ended).code).toBe(0);
    expect((await fetch(`http://127.0.0.1:${inImage.BATON_PORT}/graphql`)).status).toBe(404);

    worker.child.kill('SIGTERM');
    expect((await worker.ended).code).toBe(0);
  });

  test('killing baton worker and emptying Redis loses nothing', async () => {
    const { baton, mock, env, clock } = await startCluster({ BATON_API_ONLY: '1' });
    const dataDir = mkdtempSync(path.join(tmpdir(), 'baton-worker-'));
    onTestFinished(() => rmSync(dataDir, { recursive: true }));

    mock.failWhen(() => void (mock.calls.length === 5 && mock.hang()));
    const id = await createExport(baton, 'webhook');
    const worker = spawnCli(['worker', '--data', dataDir], { ...env, BATON_SECRET: 'test-secret' });
    await mock.received(5);
    worker.child.kill('SIGKILL');
    await worker.ended;
    await emptyRedis(baton.app);
    mock.recover();

    await clock.advance(Date.now() + 21_000 - clock.now());
    await startBaton({ env, clock });
    await untilSynced(baton, id);
    const ids = mock.events.map((event) => event.id);
    expect([ids.length, new Set(ids).size]).toEqual([11, 10]);
  });
});

test('a worker says what it needs', async () => {
  const { code, stderr } = await runCli(['worker']);
  expect([code, stderr]).toEqual([1, expect.stringContaining('A worker needs BATON_STORE_URL')]);
});
