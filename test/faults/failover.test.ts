import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LogRewound } from '../../src/store/errors.ts';
import { openQueue } from '../jobs/queues.ts';
import { event, follower, openForTest, range, values } from '../store/support.ts';
import { startBaton } from '../support/baton.ts';
import { startRelay } from '../support/relay.ts';
import { SERVERS_SKIP_REASON, startPostgres, startRedis } from './servers.ts';

const ANA = 'ana@example.com';
const OPT_OUT = { event: 'identify', email: ANA, profile: { consent: { email: false } } };
const view = (email: string) => ({ event: 'view', email });

/** An address for a server, which can be moved to another. */
async function nameFor({ url }) {
  const relay = await startRelay(url);
  onTestFinished(relay.stop);
  return relay;
}

async function primaryPostgres() {
  const primary = await startPostgres();
  const name = await nameFor(primary);

  /** Answers with the failover to a copy that lacks whatever is committed after this call. */
  async function copy() {
    const standby = await startPostgres(primary);
    return async () => {
      await primary.kill();
      name.pointAt(standby.url);
    };
  }
  return { url: name.url, copy };
}

describe.skipIf(SERVERS_SKIP_REASON)(`a failover (${SERVERS_SKIP_REASON ?? 'own servers'})`, () => {
  async function fiveCommitsLost() {
    const { url, copy } = await primaryPostgres();
    const start = () => startBaton({ env: { BATON_STORE_URL: url } });
    const baton = await start();
    await baton.track(view(ANA));
    const failOver = await copy();
    for (const n of range(5)) await baton.track(view(`lost${n}@example.com`));
    baton.app.models.runner.save();
    return { baton, start, failOver };
  }

  test('of PostgreSQL to a copy that is behind rebuilds the node, and an opt-out counts', async () => {
    const { baton, failOver } = await fiveCommitsLost();
    await failOver();

    // The first answer that is no refusal must be true.
    await expect.poll(() => baton.track(OPT_OUT)).toMatchObject({ accepted: 1 });

    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
    expect(await baton.profile('lost4@example.com')).toBeNull();
    expect(await baton.size('all')).toBe(1);
    expect(baton.logLines.join()).toContain('has lost its latest events');
  });

  test('is noticed at a start, though like events have filled the same places', async () => {
    const { baton, start, failOver } = await fiveCommitsLost();
    await baton.stop();
    await failOver();

    const other = await start();
    await other.track(OPT_OUT, ...range(4).map((n) => view(`lost${n + 1}@example.com`)));
    await baton.start();

    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
    expect(await baton.profile('lost0@example.com')).toBeNull();
  });

  test('stops a follower and a writer whose places were refilled while they were away', async () => {
    const { url, copy } = await primaryPostgres();
    const path = await nameFor({ url });
    const [reader, writer] = await Promise.all(range(2).map(() => openForTest({ url: path.url })));
    const failOver = await copy();
    await writer.append('a', 'any', [event('lost')]);
    const followed = follower(reader);
    await followed.take(1);

    path.cut();
    await failOver();
    const other = await openForTest({ url });
    const { metadata } = event(0);
    await other.append('a', 'any', [
      { ...event(0), metadata: { ...metadata, correlationId: 'another' } },
      event(1),
    ]);
    path.mend();

    await expect(followed.take(1)).rejects.toBeInstanceOf(LogRewound);
    await expect(writer.append('a', 'any', [event('no')])).rejects.toBeInstanceOf(LogRewound);
    expect(values(await other.readStream('a'))).toEqual([0, 1]);
  });

  test('that loses nothing is only a pause, as is a truncation of the last event seen', async () => {
    const { url, copy } = await primaryPostgres();
    const [store, other] = [await openForTest({ url }), await openForTest({ url })];
    await store.append('a', 'any', [event(0)]);
    await store.readAll(undefined, 1);
    await other.append('a', 'any', [event(1)]);
    await other.truncate([{ stream: 'a', keepFrom: 1 }]);
    await (await copy())();

    await expect.poll(() => store.append('a', 1, [event(2)])).toMatchObject({ ok: true });
    expect(values(await follower(store).take(2))).toEqual([1, 2]);
  });

  test('of Redis, which leaves the old primary up as a replica, is followed', async () => {
    const [old, promoted] = [await startRedis(), await startRedis()];
    const name = await nameFor(old);
    const queue = openQueue({ url: name.url, name: 'jobs' }, () => {});
    onTestFinished(() => queue.close());
    const handled: string[] = [];
    queue.work(async ({ id }) => void handled.push(id), 1);
    await queue.add({ id: 'before' });
    await expect.poll(() => handled).toEqual(['before']);

    const admin = new Redis(old.url);
    onTestFinished(() => admin.disconnect());
    await admin.replicaof('127.0.0.1', new URL(promoted.url).port);
    await expect(queue.add({ id: 'after' })).rejects.toThrow('READONLY');
    name.pointAt(promoted.url);

    // As the dispatcher does, it adds a due job until that has run.
    const dispatch = () => queue.add({ id: 'after' }).then(() => handled);
    await expect.poll(dispatch, { timeout: 40_000 }).toContain('after');
  });
});
