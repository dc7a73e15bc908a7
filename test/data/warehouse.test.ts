import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ExportFolder } from '../../src/app/warehouse/export-folder.ts';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { allEvents, batonOn, tempFolder } from '../history/support.ts';
import { importRows } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { ALLOW_PRIVATE, erase, HOUR, lastImportId, paidMessage, undo } from './support.ts';

const CREATE = `mutation ($folder: String!) {
  createWarehouseExport(input: { name: "Lake", folder: $folder, everyHours: 1 }) { id }
}`;
const [READING, REMOVING] = [
  ...readFileSync('docs/results/warehouse.md', 'utf8').matchAll(/```sql\n(.*?)```/gs),
].map(([, sql]) => sql);

const did = (name: string, who: object) => ({ event: 'custom', name, ...who });

async function duckIn(folder: string) {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  onTestFinished(() => instance.closeSync());
  await connection.run(`SET file_search_path = '${folder}'`);
  return async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJS();
}

async function lake(env = {}) {
  const root = tempFolder();
  const folder = path.join(root, 'lake');
  const baton = await startBaton({ env: { ...ALLOW_PRIVATE, BATON_EXPORT_DIR: root, ...env } });
  const ask = await duckIn(folder);
  const start = async () => {
    await baton.graphql(CREATE, { folder: 'lake' });
    await baton.runJobs();
  };
  const names = async () =>
    (await ask(`SELECT name FROM 'events/*.parquet' ORDER BY event_id`)).join('');
  return { baton, root, folder, ask, start, names };
}

test("the docs' SQL sees merges, erasures and undone imports, in the files and in a copy", async () => {
  const { baton, folder, ask, start, names } = await lake();
  await paidMessage(baton, await startWebhook({ now: () => baton.clock.now() }));
  await baton.track(
    did('a', { email: 'ana@example.com', note: 'half \ud83d a pair' }),
    did('b', { email: 'ben@example.com' }),
    { event: 'purchase', _uid: 'cookie-1', transaction: { total: 5 } },
  );
  await importRows(
    baton,
    did('c', { email: 'ana@example.com' }),
    did('d', { email: 'di@example.com' }),
  );
  for (const value of ['ana@example.com', 'ben@example.com']) {
    await baton.graphql(`mutation { sendTransactional(input: {
      message: "paid", identity: { key: "email", value: "${value}" } }) { id } }`);
  }
  await baton.runJobs();
  await start();
  expect(await names()).toBe('abpurchasecd');
  expect(await ask(`SELECT experience, status FROM 'messages/*.parquet'`)).toEqual([
    ['Paid', 'SENT'],
    ['Paid', 'SENT'],
  ]);
  const copy = await duckIn(folder);
  for (const table of ['events', 'messages', 'removals']) {
    await copy(`CREATE TABLE ${table} AS FROM '${table}/00000001.parquet'`);
  }

  await baton.track(did('e', { _uid: 'cookie-1', email: 'ana@example.com' }));
  await undo(baton, await lastImportId(baton));
  await erase(baton, 'ben@example.com');
  await baton.runJobs();
  await baton.clock.advance(1000);
  await baton.track(did('f', { email: 'ben@example.com' }));
  await baton.runJobs(HOUR);

  expect(await names()).toBe('apurchaseef');
  expect(await ask(READING)).toEqual([['ana@example.com', 1n]]);
  expect(await ask('SELECT email FROM messages JOIN profiles USING (profile_id)')).toEqual([
    ['ana@example.com'],
  ]);
  expect(await ask(`SELECT email, fields->>'totalSpent' FROM profiles ORDER BY 1`)).toMatchObject([
    ['ana@example.com', '5'],
    ['ben@example.com', null],
  ]);

  for (const table of ['events', 'messages', 'removals']) {
    await copy(`INSERT INTO ${table} FROM '${table}/*.parquet' WHERE batch > 1`);
  }
  await copy(REMOVING);
  expect((await copy('SELECT name FROM events ORDER BY event_id')).join('')).toBe('apurchaseef');
  expect(await copy('SELECT count(*) FROM messages')).toEqual([[1n]]);
});

test('an erasure reaches every file at once, whether the export runs, is paused or is deleted', async () => {
  const { baton, root, folder, ask, start, names } = await lake();
  await baton.track(...[...'abcde'].map((name) => did(name, { userId: name })));
  await start();
  const left = async () => [
    await names(),
    (await ask(`SELECT user_id FROM 'profiles/*.parquet' ORDER BY 1`)).join(''),
  ];
  const eraseNow = async (who: string) => {
    await erase(baton, who);
    await baton.clock.advance(1000);
    await baton.track(did(who.toUpperCase(), { userId: who }));
    await baton.runJobs();
  };

  await eraseNow('a');
  expect(await left()).toEqual(['bcde', 'bcde']);
  await erase(baton, 'b');
  await baton.graphql('mutation { runWarehouseExport(id: "lake") { id } }');
  await baton.runJobs();
  expect(await left()).toEqual(['cdeA', 'acde']);

  await baton.graphql(
    'mutation { updateWarehouseExport(id: "lake", input: { paused: true }) { id } }',
  );
  await eraseNow('c');
  expect(await left()).toEqual(['deA', 'ade']);
  await baton.graphql('mutation { deleteWarehouseExport(id: "lake") { id } }');
  await baton.rebuild();
  await eraseNow('d');
  await baton.runJobs(2 * HOUR);
  expect(await left()).toEqual(['eA', 'ae']);
  expect(
    await ask(`SELECT batch FROM 'removals/*.parquet' WHERE kind = 'erasure' ORDER BY 1`),
  ).toEqual([[2], [3], [5], [6]]);

  rmSync(folder, { recursive: true });
  await eraseNow('e');
  expect(readdirSync(root)).toEqual([]);
  expect(baton.app.jobs.all().filter(({ kind }) => kind.name === 'warehouse')).toEqual([]);
});

test('resends that raced their original are in neither the files nor the feed', async () => {
  const { baton, start, names } = await lake();
  await baton.track(did('a', { userId: '1', messageId: 'once' }));
  const [{ stream, data, metadata }] = (await allEvents(baton.app.store)).filter(
    ({ type }) => type === 'ActivityRecorded',
  );
  const resend = { stream, fact: { type: 'ActivityRecorded', subject: metadata.subject, data } };
  await baton.app.journal.appendMany(Array(1_001).fill(resend), 'test');
  await baton.graphql('{ seenEvents { name } }');
  await baton.restart();

  await start();
  expect(await names()).toBe('a');
  const { activityFeed } = await baton.graphql('{ activityFeed { nodes { id } } }');
  expect(activityFeed.nodes).toHaveLength(1);
});

test.each(['removals', 'events', 'messages'])(
  'a batch that stops after its %s is completed as it was planned',
  async (last) => {
    const { baton, folder, ask, start, names } = await lake();
    await start();
    await baton.track(did('a', { userId: '1' }));
    const { publish } = ExportFolder.prototype;
    const crash = vi.spyOn(ExportFolder.prototype, 'publish');
    crash.mockImplementation(async function (table, batch) {
      const rows = await publish.call(this, table, batch);
      if (table === last) throw new Error('Stopped.');
      return rows;
    });
    await baton.runJobs(HOUR);
    crash.mockRestore();

    await baton.track(did('b', { userId: '1' }));
    await baton.rebuild();
    await baton.runJobs(HOUR);
    await baton.runJobs(HOUR);
    expect(await names()).toBe('ab');
    expect(await ask(`SELECT batch FROM 'events/*.parquet' ORDER BY name`)).toEqual([[2], [3]]);
    expect(readdirSync(folder)).toEqual(['events', 'messages', 'profiles', 'removals']);
  },
);

test('a merge while the profiles are written leaves each identity in one profile', async () => {
  const { baton, ask, start } = await lake();
  const others = Array.from({ length: 150 }, (_, index) => did('x', { userId: `u${index}` }));
  await baton.track(
    did('a', { email: 'ana@example.com' }),
    ...others,
    did('b', { _uid: 'cookie-1' }),
  );
  const { stage } = ExportFolder.prototype;
  let merge: Promise<unknown>;
  vi.spyOn(ExportFolder.prototype, 'stage').mockImplementation(async function (table, rows) {
    if (table === 'profiles')
      merge ??= baton.track(did('c', { _uid: 'cookie-1', email: 'ana@example.com' }));
    await merge;
    return stage.call(this, table, rows);
  });
  await start();
  await ask(READING);
  expect(await ask('SELECT count(*), count(DISTINCT profile_id) FROM events')).toEqual([
    [152n, 151n],
  ]);
});

test('a long log is cut into batches, and a restore starts the files afresh', async () => {
  const { baton, root, ask, start, names } = await lake({ BATON_LIMIT_EXPORT_EVENTS: '10' });
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  await baton.track(...letters.map((name) => did(name, { userId: name })));
  await start();
  expect(await names()).toBe(letters.join(''));
  const file = path.join(tempFolder(), 'baton.jsonl.gz');
  await backUp(baton.app.store, file);
  await baton.track(did('lost', { userId: '1' }));
  await baton.runJobs(HOUR);
  await baton.stop();
  const [[last]] = await ask(`SELECT max(batch) FROM 'events/*.parquet'`);
  expect(last).toBeGreaterThan(3);

  const { baton: restored, settings } = await batonOn();
  await restore(file, settings, undefined, { now: () => baton.clock.now() });
  restored.env = { BATON_EXPORT_DIR: root };
  await restored.start();
  await restored.runJobs(2 * HOUR);
  expect(await names()).toContain('lost');
  await restored.graphql('mutation { resumeSending { version } }');
  await restored.runJobs();
  expect(await names()).toBe(letters.join(''));
  expect(await ask(`SELECT batch, kind FROM 'removals/*.parquet'`)).toEqual([
    [Number(last) + 1, 'reset'],
  ]);
});

test("an export writes only under the operator's folder", async () => {
  const { baton, root } = await lake();
  for (const folder of ['..', '../x', 'a/b', root, 'a\\b', '.hidden', '', "a'b", 'a\n']) {
    expect(await baton.refusal(CREATE, { folder })).toMatchObject({ field: 'folder' });
  }
  baton.env = {};
  await baton.restart();
  expect((await baton.refusal(CREATE, { folder: 'lake' })).message).toContain('BATON_EXPORT_DIR');
  expect(readdirSync(root)).toEqual([]);
});
