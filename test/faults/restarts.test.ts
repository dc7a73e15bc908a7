import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runJob } from '../../src/jobs/run-job.ts';
import { unavailable } from '../../src/store/errors.ts';
import { SqliteStore } from '../../src/store/sqlite/sqlite-store.ts';
import { startBaton } from '../support/baton.ts';
import { startCluster } from '../support/process.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { createExport, person } from '../support/syncing.ts';
import { expectEqualToRebuild, Load, openForBusiness } from './load.ts';
import { SERVERS_SKIP_REASON, startPostgres, startRedis } from './servers.ts';

/** A lease that could not be handed back has to lapse. */
const PAST_A_LEASE = { timeout: 90_000 };

describe.skipIf(SERVERS_SKIP_REASON)(`a cluster under load ${SERVERS_SKIP_REASON ?? ''}`, () => {
  test('outlives a crash of PostgreSQL and one of Redis, and stops without them', {
    timeout: 300_000,
  }, async () => {
    const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
    const { a, b, worker } = await startCluster(postgres.url, redis.url);
    const { recipients } = await openForBusiness(a);
    const webhook = await startWebhook();
    onTestFinished(() => webhook.close());
    await a.createConnection('webhook', webhook.settings);
    await a.createAudience('gold', 'FILTER plan = "gold"');
    await createExport(a, 'webhook');

    const load = new Load();
    const stop = load.start(a, b);
    await expect.poll(() => recipients().length).toBeGreaterThan(0);

    await postgres.kill();
    await expect.poll(() => load.refusals.length).toBeGreaterThan(10);
    expect(load.refusals.at(-1).message).toContain('PostgreSQL cannot be used');
    for (const node of [a, b]) {
      expect(await node.size('buyers')).toBeGreaterThan(0);
      expect(await node.statusOf('/readyz')).toBe(200);
    }
    await postgres.start();
    await load.untilMoreAcknowledged();
    await b.track(person('ana'));
    await expect.poll(() => webhook.has('ana@example.com'), PAST_A_LEASE).toBe(true);

    await redis.kill();
    const refusedSoFar = load.refusals.length;
    await a.track(person('ben'));
    await load.untilMoreAcknowledged();
    await expect.poll(() => worker.cli.output.stderr).toContain('The job queue has a problem');
    await redis.start();
    await expect.poll(() => webhook.has('ben@example.com'), PAST_A_LEASE).toBe(true);
    expect(load.refusals).toHaveLength(refusedSoFar);

    await stop();
    await load.resend(a);
    for (const node of [a, b])
      await vi.waitFor(() => load.expectAllCountedOnce(node), PAST_A_LEASE);
    expect(load.surprises).toEqual([]);

    await Promise.all([postgres.kill(), redis.kill()]);
    const endings = await Promise.all([a, b, worker].map((node) => node.end('SIGTERM')));
    for (const { code, stderr } of endings) expect(code, stderr).toBe(0);
    expect(recipients()).toEqual([...new Set(recipients())]);
    expect(webhook.events).toHaveLength(2);

    await Promise.all([postgres.start(), redis.start()]);
    await expectEqualToRebuild(worker);
  });
});

test('a store that is away while a split is applied does not stop the read models', async () => {
  const baton = await startBaton();
  await baton.track(
    { event: 'view', _uid: 'phone' },
    { event: 'login', userId: 'ana', _uid: 'phone' },
  );

  const { store, models } = baton.app;
  const readStream = vi.spyOn(store, 'readStream');
  const prepare = models.profiles.prepare.bind(models.profiles);
  let outages = 0;
  vi.spyOn(models.profiles, 'prepare').mockImplementation((event) => {
    if (event.type === 'ProfileSplit' && outages < 3) {
      outages += 1;
      readStream.mockRejectedValueOnce(unavailable('The store is away.'));
    }
    return prepare(event);
  });

  await baton.graphql(
    'mutation { splitProfile(identity: { key: "_uid", value: "phone" }) { id } }',
  );
  expect([outages, await baton.size('all')]).toEqual([3, 2]);
});

test('a stop does not wait for ever to read a write from a store that has gone away', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_DRAIN_SECONDS: '1' } });
  const readAll = vi.spyOn(SqliteStore.prototype, 'readAll');
  onTestFinished(() => readAll.mockRestore());
  readAll.mockRejectedValue(unavailable('The store is away.'));

  const fact = { type: 'JobRequested', subject: 'any', data: {} };
  const writing = baton.app.journal.append('jobs-any', 'any', [fact], 'system').catch((e) => e);
  await expect.poll(() => readAll.mock.calls.length).toBeGreaterThan(0);
  const running = runJob(baton.app, 'any').catch((error) => error);

  await baton.stop();
  for (const error of await Promise.all([writing, running]))
    expect(error.message).toBe('Baton is shutting down.');
});
