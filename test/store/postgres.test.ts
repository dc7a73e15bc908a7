import { inspect } from 'node:util';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { NO_STREAM } from '../../src/store/event-store.ts';
import { postgres, runSql } from '../support/stores.ts';
import { event, follower, openForTest, range, UNAVAILABLE, values } from './support.ts';

const { name, skipReason } = postgres;
const PATIENCE = { timeout: 30_000 };

async function emptyDatabase(): Promise<string> {
  const { url, dispose } = await postgres.create();
  onTestFinished(dispose);
  return url;
}

async function sessions(url: string, condition: string): Promise<number> {
  const sql = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND ${condition}`;
  return (await runSql(url, sql)).length;
}

describe.skipIf(skipReason)(skipReason ? `${name} (${skipReason})` : name, () => {
  test('several nodes may start on an empty database at once', async () => {
    const url = await emptyDatabase();

    const nodes = await Promise.all(range(4).map(() => openForTest({ url })));

    expect(await nodes[0].head()).toBeUndefined();
    expect(await runSql(url, 'SELECT version FROM baton_format')).toEqual([{ version: 1 }]);
  });

  test('a follower does not skip an event that commits late', async () => {
    const url = await emptyDatabase();
    const [slow, quick] = [await openForTest({ url }), await openForTest({ url })];
    const gate = new pg.Client(url);
    await gate.connect();
    onTestFinished(() => gate.end());

    // The slow node's row is inserted, and its transaction then waits at the gate.
    await gate.query(`
      SELECT pg_advisory_lock(1);
      CREATE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
      CREATE TRIGGER late AFTER INSERT ON baton_events
        FOR EACH ROW WHEN (NEW.stream = 'slow') EXECUTE FUNCTION wait_at_gate();
    `);
    const waiting = () => sessions(url, `wait_event = 'advisory'`);
    const followed = follower(quick).take(2);

    const late = slow.append('slow', NO_STREAM, [event('late')]);
    await expect.poll(waiting, PATIENCE).toBe(1);
    const early = quick.append('quick', NO_STREAM, [event('early')]);
    await expect.poll(waiting, PATIENCE).toBe(2);
    expect(await quick.head()).toBeUndefined();
    await gate.query('SELECT pg_advisory_unlock(1)');

    const positions = (await Promise.all([late, early])).map(({ position }) => position);
    expect((await followed).map(({ position }) => position)).toEqual(positions);
  });

  test('NOTIFY wakes another node, also after the server has ended its sessions', async () => {
    // With the clock stopped, the fallback poll cannot be what wakes the follower.
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const url = await emptyDatabase();
    const reader = follower(await openForTest({ url: `${url}?application_name=reader` }));
    const writer = await openForTest({ url });

    for (const n of range(6)) {
      const next = reader.take(1);
      if (n === 3) {
        await runSql(
          url,
          `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
           WHERE datname = current_database() AND application_name = 'reader'`,
        );
      }
      await writer.append('a', n - 1, [event(n)]);
      expect(values(await next)).toEqual([n]);
    }
  });

  test('a log of a newer format is refused and left as it was', async () => {
    const url = await emptyDatabase();
    await openForTest({ url });
    await runSql(url, 'UPDATE baton_format SET version = 2');

    await expect(openForTest({ url })).rejects.toThrow(/format 2.*Upgrade Baton/);
    expect(await runSql(url, 'SELECT version FROM baton_format')).toEqual([{ version: 2 }]);
  });

  test('a missing database is refused by name, without the password', async () => {
    const url = new URL(await emptyDatabase());
    url.pathname += '_missing';
    url.password ||= 'hunter2';

    const error = await openForTest({ url: url.href }).catch((refusal) => refusal);

    expect(error).toMatchObject(UNAVAILABLE);
    expect(error.message).toContain('_missing" does not exist');
    expect(inspect(error, { depth: null })).not.toContain(url.password);
  });
});
