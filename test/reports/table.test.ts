import { cpSync, existsSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { Duck } from '../../src/projections/events/duck.ts';
import { Indexer } from '../../src/projections/events/indexer.ts';
import { Tables } from '../../src/projections/events/tables.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { imported, undo } from '../import/support.ts';
import { erase, onDisk } from '../profiles/support.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { postgres, standIn } from '../support/stores.ts';
import { event, order, TREND, total, weekly } from './questions.ts';

const folderOf = (baton: TestBaton) => path.join(baton.dataDir, 'read-models-events');
const filesOf = (baton: TestBaton) =>
  readdirSync(folderOf(baton)).map((name) => path.join(folderOf(baton), name));
const revenue = (baton: TestBaton) => total(baton, 'REVENUE');

/** A stop writes what is in memory to files. */
async function save(baton: TestBaton) {
  await revenue(baton);
  await baton.restart();
}

async function shop(baton: TestBaton) {
  await baton.track(
    order('ana', 1, { orderId: 'A', total: 1 }, { note: 'Zebrafinch' }),
    order('bo', 2, { total: 20 }, { note: 'Kingfisher' }),
  );
  await save(baton);
  return baton;
}

/** Parquet is compressed, so the files are read rather than searched. */
async function textInFiles(baton: TestBaton): Promise<string> {
  const duck = await Duck.open(folderOf(baton), DEFAULT_LIMITS);
  const rows = [];
  for (const file of filesOf(baton))
    rows.push(await duck.run(`SELECT t::VARCHAR FROM '${file}' t`));
  duck.close();
  return JSON.stringify(rows);
}

test('a server that is asked nothing does not load DuckDB, even to erase', async () => {
  const open = vi.spyOn(Duck, 'open');
  const baton = await startBaton();
  await baton.track(order('ana', 1, { total: 1 }));
  await erase(baton, 'ana');
  await baton.runJobs();
  await baton.restart();
  expect(open).not.toHaveBeenCalled();
  expect(existsSync(folderOf(baton))).toBe(false);
});

test('an erasure is complete once the files hold nothing of the person', async () => {
  const baton = await shop(await startBaton());
  await baton.track(order('ana', 3, { orderId: 'A', total: 2 }, { note: 'Zebrafinch again' }));
  expect(await revenue(baton)).toBe(22);
  expect(await textInFiles(baton)).toMatch(/Zebrafinch/);

  expect(await erase(baton, 'ana')).toEqual({ complete: true });
  const text = await textInFiles(baton);
  expect([/Zebrafinch|ana/.test(text), /Kingfisher/.test(text)]).toEqual([false, true]);
  expect(onDisk(baton, /Zebrafinch/g).size).toBe(0);
  expect(await revenue(baton)).toBe(20);
});

test('an erasure that cannot rewrite the files gives them up', async () => {
  const baton = await shop(await startBaton());
  vi.spyOn(Tables.prototype, 'save').mockRejectedValueOnce(new Error('No space left on device'));

  expect(await erase(baton, 'ana')).toEqual({ complete: true });
  expect(filesOf(baton)).toEqual([]);
  expect(await revenue(baton)).toBe(20);
});

test('someone who was erased from memory is not saved afterwards', async () => {
  const baton = await startBaton();
  await baton.track(
    order('ana', 1, { total: 1 }, { note: 'Zebrafinch' }),
    order('bo', 1, { total: 2 }),
  );
  expect(await revenue(baton)).toBe(3);
  await erase(baton, 'ana');
  await baton.restart();
  await save(baton);
  expect(await textInFiles(baton)).not.toMatch(/Zebrafinch/);
});

test('an undone import leaves reports and lists, also for someone who comes back', async () => {
  const baton = await shop(await startBaton());
  const id = await imported(baton, order('bo', 3, { total: 300 }), order('cy', 3, { total: 4000 }));
  await save(baton);
  expect(await revenue(baton)).toBe(4321);

  await baton.graphql(
    'mutation ($of: ReportNumberInput!) { createAudienceFromReport(of: $of, input: { name: "Buyers" }) { id } }',
    { of: { trend: { report: weekly('PEOPLE') } } },
  );

  expect(await textInFiles(baton)).toMatch(/\bcy\b/);
  await undo(baton, id);
  await baton.runJobs();
  expect(await textInFiles(baton)).not.toMatch(/\bcy\b/);
  expect([await baton.profile('cy'), await baton.size('buyers')]).toEqual([null, 2]);
  await baton.track(order('cy', 4, { total: 50_000 }));
  expect(await baton.size('buyers')).toBe(2);
  expect(await revenue(baton)).toBe(50_021);
});

test('after a crash it goes on from its files, and deletes what was half written', async () => {
  const baton = await shop(await startBaton());
  await baton.track(order('ana', 3, { orderId: 'A', total: 3 }), order('cy', 3, { total: 400 }));
  expect(await revenue(baton)).toBe(423);

  // What a running server has on disk is what a crash leaves.
  const copy = tempFolder();
  cpSync(baton.dataDir, copy, { recursive: true });
  const stray = path.join(copy, 'read-models-events', 'events-half.parquet');
  writeFileSync(stray, 'PAR1');
  const survivor = await startBaton({ env: { BATON_DATA: copy } });

  expect(await revenue(survivor)).toBe(423);
  expect(existsSync(stray)).toBe(false);
  expect(survivor.logLines.join()).not.toContain('table of events');
});

test.each([
  ['missing', (file: string) => rmSync(file)],
  ['cut short', (file: string) => truncateSync(file, 100)],
])('with a file that is %s, the table is made again from the log', async (_how, harm) => {
  const baton = await shop(await startBaton());
  await baton.stop();
  harm(filesOf(baton).find((file) => path.basename(file).startsWith('events')));
  await baton.start();

  expect(await revenue(baton)).toBe(21);
  expect(baton.logLines.join()).toContain('table of events');
});

test('a restored log gives the same reports', async () => {
  const [source, target] = [await batonOn(), await batonOn()];
  await shop(await source.baton.start());
  const file = path.join(tempFolder(), 'baton.jsonl.gz');
  await withExistingLog(source.settings, (log) => backUp(log, file));
  await restore(file, target.settings);
  expect(await revenue(await target.baton.start())).toBe(21);
});

for (const store of [standIn, postgres]) {
  const name = store.skipReason ? `${store.name} (${store.skipReason})` : store.name;

  test.skipIf(store.skipReason)(
    `a node follows another's writes and erasures on ${name}`,
    async () => {
      const { baton: writer, env } = await batonOn(store);
      await writer.start();
      const reader = await shop(
        await startBaton({ env: { BATON_STORE_URL: env.BATON_STORE_URL } }),
      );
      await writer.track(order('cy', 3, { total: 300 }));
      expect(await revenue(reader)).toBe(321);

      await erase(writer, 'ana');
      expect(await revenue(reader)).toBe(320);
      await reader.runJobs();
      expect(await textInFiles(reader)).not.toMatch(/Zebrafinch/);
      await reader.rebuild();
      expect(await revenue(reader)).toBe(320);
    },
  );
}

test('a runaway question meets a limit, and the next one is answered', async () => {
  const env = { BATON_LIMIT_REPORT_SECONDS: '1', BATON_LIMIT_REPORT_BYTES: String(64 * 2 ** 20) };
  const baton = await startBaton({ env });
  await baton.track(order('ana', 1, { total: 5 }));
  const ask = (sql: string) => baton.app.models.events.read((asker) => asker.ask(sql));

  await expect(
    ask('SELECT count(*) FROM range(1e13::BIGINT) WHERE range % 7 = 1'),
  ).rejects.toMatchObject({
    message: expect.stringContaining('took over 1 s'),
    facts: { code: 'LIMIT_EXCEEDED', limit: 'reportSeconds' },
  });
  await expect(
    ask("SELECT list(repeat('x', 9999) || range) FROM range(99999)"),
  ).rejects.toMatchObject({
    message: expect.stringContaining('over 64 MB of memory'),
    facts: { code: 'LIMIT_EXCEEDED', limit: 'reportBytes' },
  });
  expect(await revenue(baton)).toBe(5);
});

test('a question beyond the limit of those at once is told to come back', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_REPORTS_AT_ONCE: '1' } });
  let release: () => void;
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  const first = baton.app.models.events.read(() => held);

  const refusal = await baton.refusal(TREND, { input: weekly('EVENTS') });
  release();
  await first;
  expect(refusal).toMatchObject({ code: 'OVERLOADED', limit: 'reportsAtOnce' });
  expect(await revenue(baton)).toBe(0);
});

test('DuckDB reaches no file outside its folder, and its settings are locked', async () => {
  const parent = tempFolder();
  const outside = path.join(parent, 'outside.txt');
  writeFileSync(outside, 'text');
  const duck = await Duck.open(path.join(parent, 'table'), DEFAULT_LIMITS);
  onTestFinished(() => duck.close());

  await expect(duck.run(`FROM read_text('${outside}')`)).rejects.toThrow(
    'disabled by configuration',
  );
  await expect(duck.run('SET autoload_known_extensions = true')).rejects.toThrow('locked');
  const names = ['autoinstall_known_extensions', 'enable_external_access', 'temp_directory'];
  const settings = names.map((name) => `current_setting('${name}')::VARCHAR`);
  expect(await duck.run(`SELECT [${settings}] AS given`)).toEqual([
    { given: ['false', 'false', ''] },
  ]);
});

test('a backlog is taken in with no question, and a small one is not', async () => {
  const baton = await startBaton();
  const { events } = baton.app.models;
  const views = (count: number) =>
    Array.from({ length: count }, (_, index) => event(`user-${index % 50}`, 'view', 1));
  await baton.track(...views(5_000));
  expect(events.needsUpkeep).toBe(false);
  await baton.track(...views(5_000));
  expect(events.needsUpkeep).toBe(true);

  await baton.clock.advance();
  expect(events.needsUpkeep).toBe(false);
  expect(await total(baton, 'EVENTS', { event: 'view' })).toBe(10_000);
});

test('a restart in the middle of catching up goes on with it, unasked', async () => {
  const baton = await startBaton();
  const { store, models } = baton.app;
  models.events.expectsQuestions = false;
  await baton.track(...Array.from({ length: 300 }, () => event('ana', 'view', 1)));
  await baton.track(order('ana', 2, { total: 1 }, { note: 'Zebrafinch' }));

  // A round reads so many pages, and with these it ends halfway.
  const readAll = store.readAll.bind(store);
  vi.spyOn(store, 'readAll').mockImplementation((after) => readAll(after, 1));
  await models.events.catchUpSome();
  await baton.stop();
  expect(await textInFiles(baton)).not.toContain('Zebrafinch');

  await baton.start();
  await baton.runJobs();
  await baton.stop();
  expect(await textInFiles(baton)).toContain('Zebrafinch');
});

test('an order that is restated while the table catches up is counted once', async () => {
  const baton = await shop(await startBaton());
  const { readLog } = Indexer.prototype;
  vi.spyOn(Indexer.prototype, 'readLog').mockImplementationOnce(async function (end) {
    await readLog.call(this, end);
    await baton.track(order('ana', 3, { orderId: 'A', total: 2 }));
  });

  expect(await revenue(baton)).toBe(21);
  expect(await revenue(baton)).toBe(22);
});
