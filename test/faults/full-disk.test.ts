// The full disk is a limit on the size of the files that the process may write.
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ReadDatabase } from '../../src/projections/database.ts';
import { Table } from '../../src/projections/table.ts';
import { Database } from '../../src/sqlite/driver.ts';
import { tempFolder, UNAVAILABLE } from '../store/support.ts';
import { startProcess } from '../support/process.ts';
import { postgres } from '../support/stores.ts';
import { expectEqualToRebuild, Load, openForBusiness } from './load.ts';
import { findProgram } from './servers.ts';

const skipReason = findProgram('prlimit') ? '' : '(install prlimit, from util-linux)';

function limitFiles({ cli }, bytes: number | 'unlimited') {
  execFileSync('prlimit', ['--pid', String(cli.child.pid), `--fsize=${bytes}:`]);
}

function integrityOf({ dataDir }, name: string) {
  const file = new Database(path.join(dataDir, name));
  onTestFinished(() => void file.close());
  return file.pragma('integrity_check', { simple: true });
}

describe.skipIf(skipReason)(`a full disk ${skipReason}`, { timeout: 120_000 }, () => {
  async function fillUnderLoad(env: object, file: string, cause: RegExp) {
    const baton = await startProcess(env);
    await openForBusiness(baton);
    const load = new Load();
    const stop = load.start(baton);
    await load.untilMoreAcknowledged();

    // The limit falls inside a write, which is left half done.
    limitFiles(baton, statSync(path.join(baton.dataDir, `${file}-wal`)).size + 10_000);
    await expect.poll(() => load.refusals.map(({ message }) => message).join()).toMatch(cause);

    limitFiles(baton, 0);
    await expect.poll(() => baton.cli.output.stderr).toContain('disk may be full');
    const reply = await baton.request(
      'mutation { track(events: [{ event: "view", userId: "late" }]) { accepted } }',
    );
    expect([reply.status, reply.errors[0].message]).toEqual([
      503,
      expect.stringContaining('disk may be full'),
    ]);
    expect(await baton.statusOf('/healthz')).toBe(200);

    return { baton, load, stop };
  }

  async function expectRecovery({ baton, load, stop }) {
    limitFiles(baton, 'unlimited');
    await load.untilMoreAcknowledged();
    await expect.poll(() => baton.statusOf('/readyz')).toBe(200);
    await stop();
    await load.resend(baton);
    await load.expectAllCountedOnce(baton);
    expect(load.surprises).toEqual([]);

    expect((await baton.end('SIGTERM')).code).toBe(0);
    expect(integrityOf(baton, 'read-models.sqlite')).toBe('ok');
  }

  test('under one process is answered with 503, and writes go on once there is room', async () => {
    const run = await fillUnderLoad({}, 'log.sqlite', /disk may be full/);
    await expectRecovery(run);
    expect(integrityOf(run.baton, 'log.sqlite')).toBe('ok');
    await expectEqualToRebuild(run.baton);
  });

  test('under a node of a cluster takes it out, until it can save its read models', async ({
    skip,
  }) => {
    skip(!!postgres.skipReason, postgres.skipReason);
    const log = await postgres.create();
    onTestFinished(() => log.dispose());
    const env = { BATON_STORE_URL: log.url };
    const run = await fillUnderLoad(env, 'read-models.sqlite', /read models cannot be saved/);

    await expect.poll(() => run.baton.cli.output.stderr).toContain('trying again');
    expect(await run.baton.statusOf('/readyz')).toBe(503);
    await expectRecovery(run);
    await expectEqualToRebuild(run.baton);
  });
});

test('a write that fails during a read keeps every later one out of the file', () => {
  const file = path.join(tempFolder(), 'models.sqlite');
  const database = new ReadDatabase(file);
  const table = new Table(database, { name: 'notes', keyType: 'INTEGER' });
  table.set(1, 'saved');
  database.commit({ position: '1', stream: 's', revision: 0 });

  // A range writes the changes that are waiting, and SQLite rolls back when they do not fit.
  table.set(2, 'rolled back');
  table.range(0, 9);
  database.sql.pragma('max_page_count = 10');
  table.set(3, 'x'.repeat(100_000));
  expect(() => table.range(0, 9)).toThrow(/disk is full/);

  table.set(3, 'small enough');
  expect(() => database.commit({ position: '3', stream: 's', revision: 2 })).toThrow(
    expect.objectContaining(UNAVAILABLE),
  );
  database.close();

  const reopened = new ReadDatabase(file);
  onTestFinished(() => reopened.close());
  expect(reopened.load('checkpoint').position).toBe('1');
  expect(reopened.sql.prepare('SELECT key FROM notes').pluck().all()).toEqual([1]);
});
