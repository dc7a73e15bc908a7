import { spawn, spawnSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import {
  chmodSync,
  cpSync,
  fstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { EVENT_VERSIONS } from '../../src/domain/log/versions.ts';
import { Database } from '../../src/sqlite/driver.ts';
import { NO_STREAM } from '../../src/store/event-store.ts';
import { lockDataFolder, openStore } from '../../src/store/open.ts';
import { openDatabase } from '../../src/store/sqlite/database.ts';
import { SqliteStore } from '../../src/store/sqlite/sqlite-store.ts';
import { upcasting } from '../../src/store/upcasting.ts';
import {
  event,
  follower,
  openForTest,
  range,
  readToEnd,
  tempFolder,
  UNAVAILABLE,
  values,
} from './support.ts';

const WRITER = ['--import', 'tsx', path.join(import.meta.dirname, 'append-forever.ts')];
const NOBODY = 65_534;
const logFile = (dataDir: string) => path.join(dataDir, 'log.sqlite');

test('after kill -9 the lock is free, and every acknowledged event is in its stream', async () => {
  const dataDir = tempFolder();
  const writer = spawn(process.execPath, [...WRITER, dataDir]);
  onTestFinished(() => void writer.kill('SIGKILL'));

  // Enough for some shards of the index to be written, and others not.
  let acknowledged = 0;
  for await (const line of createInterface(writer.stdout)) {
    acknowledged = Number(line);
    if (acknowledged >= 30_000) break;
  }
  expect(() => lockDataFolder(dataDir)).toThrow(`Another Baton process is using the data folder`);
  const backup = await openForTest({ dataDir });
  expect(values(await backup.readStream('s7', 0, 2))).toEqual([7, 1007]);
  await backup.close();

  writer.kill('SIGKILL');
  await once(writer, 'exit');
  lockDataFolder(dataDir).release();

  const store = await openForTest({ dataDir });
  const all = await readToEnd(store);
  expect(all.length).toBeGreaterThanOrEqual(acknowledged);
  for (const n of range(1000)) {
    const expected = values(all.filter(({ stream }) => stream === `s${n}`));
    expect(values(await store.readStream(`s${n}`))).toEqual(expected);
    expect(expected.length).toBeGreaterThanOrEqual(30);
  }
  const last = all.at(-1);
  expect(await store.append(last.stream, last.revision, [event(0)])).toMatchObject({ ok: true });
});

test('a released folder can be locked again', () => {
  const dataDir = path.join(tempFolder(), 'new');
  const lock = lockDataFolder(dataDir);
  expect(() => lockDataFolder(dataDir)).toThrow(dataDir);

  lock.release();
  lockDataFolder(dataDir).release();
});

test('streams match a model through index writes, truncations and restarts', async () => {
  const stream = fc.nat(39).map((n) => `s${n}`);
  const step = fc.record({
    stream,
    count: fc.integer({ min: 1, max: 2500 }),
    cut: fc.option(fc.nat(), { freq: 2 }),
    from: fc.nat(3000),
    restart: fc.constantFrom('no', 'no', 'no', 'clean', 'crash'),
  });

  const property = fc.asyncProperty(fc.array(step, { minLength: 30 }), async (steps) => {
    const dataDir = tempFolder();
    let store = await openForTest({ dataDir });
    const model = new Map<string, number[]>();

    for (const { stream, count, cut, from, restart } of steps) {
      const before = model.get(stream) ?? [];
      const last = before.at(-1) ?? NO_STREAM;
      const added = range(count).map((n) => last + 1 + n);
      expect(await store.append(stream, last, added.map(event))).toMatchObject({ ok: true });

      const keepFrom = (cut ?? 0) % (last + count + 1);
      await store.truncate([{ stream, keepFrom }]);
      const kept = [...before, ...added].filter((n) => n >= keepFrom);
      model.set(stream, kept);

      // A store that is left open writes nothing more, like one that crashed.
      if (restart === 'clean') await store.close();
      if (restart !== 'no') store = await openForTest({ dataDir });

      const page = kept.filter((n) => n >= from).slice(0, 700);
      expect(values(await store.readStream(stream, from, 700))).toEqual(page);
    }

    for (const [stream, kept] of model)
      expect(values(await store.readStream(stream))).toEqual(kept);
  });

  await fc.assert(property, { seed: 1, numRuns: 4 });
});

test('truncated events are in no file, while the store is still open', async () => {
  const dataDir = tempFolder();
  const store = await openForTest({ dataDir });
  const people = fc.sample(fc.nat(49), { seed: 2, numRuns: 3000 });
  const secret = (person: number, n: number) =>
    `<person ${person}>`.repeat(n % 97 ? 1 + (n % 30) : 900);
  await store.appendMany(
    people.map((p, n) => ({ stream: `p${p}`, events: [event(secret(p, n))] })),
  );

  const isOnDisk = (person: number) =>
    readdirSync(dataDir).some((name) =>
      readFileSync(path.join(dataDir, name)).includes(`<person ${person}>`),
    );

  for (const person of range(50)) {
    const stream = `p${person}`;
    const { revision } = await store.append(stream, 'any', [event('marker')]);
    expect(isOnDisk(person)).toBe(true);

    await store.truncate([{ stream, keepFrom: revision }]);
    expect(isOnDisk(person)).toBe(false);
  }
  expect(values(await readToEnd(store))).toEqual(range(50).map(() => 'marker'));
});

test('a full disk refuses the append, and the store works once there is room', async () => {
  const db = openDatabase(logFile(tempFolder()));
  const store = new SqliteStore(db, () => {});
  onTestFinished(() => store.close());
  await store.append('a', NO_STREAM, [event(0)]);

  db.pragma('max_page_count = 20');
  const refused = store.append('a', 0, [event(1), event('x'.repeat(200_000))]);
  await expect(refused).rejects.toMatchObject(UNAVAILABLE);
  await expect(refused).rejects.toThrow('disk is full');
  expect(values(await readToEnd(store))).toEqual([0]);

  db.pragma('max_page_count = 1000');
  await store.append('a', 0, [event(2)]);
  expect(values(await store.readStream('a'))).toEqual([0, 2]);
});

test('a write that the operating system fails is refused, and reads go on', async () => {
  const dataDir = tempFolder();
  const limited = ['-c', 'ulimit -f 2000 && exec "$@"', 'sh', process.execPath, ...WRITER, dataDir];

  const { stdout } = spawnSync('sh', limited, { encoding: 'utf8' });

  const { code, count, readable } = JSON.parse(stdout.trim().split('\n').at(-1));
  expect(code).toBe('UNAVAILABLE');
  expect(readable).toBe(Math.ceil(count / 1000));
  expect(await readToEnd(await openForTest({ dataDir }))).toHaveLength(count);
});

/** A store whose disk answers each sync when the test says so. */
function storeOnHeldDisk(dataDir: string) {
  const syncs = new EventEmitter();
  const db = openDatabase(logFile(dataDir));
  const syncFile = (descriptor) =>
    new Promise<void>((resolve, reject) => {
      syncs.emit('sync', (error) => (error ? reject(error) : resolve()), descriptor);
    });
  const store = new SqliteStore(db, () => {}, syncFile);
  onTestFinished(() => store.close());

  async function appendUpToSync(n: number) {
    const answer = store.append('a', n - 1, [event(n)]);
    const [finishSync, descriptor] = await once(syncs, 'sync');
    return { answer, finishSync, descriptor };
  }
  async function seen() {
    const lists = [await store.readStream('a'), await readToEnd(store)];
    return { lists: lists.map(values), head: await store.head() };
  }
  return { store, appendUpToSync, seen };
}

test('an append is neither answered nor readable until it is on disk', async () => {
  const dataDir = tempFolder();
  const { store, appendUpToSync, seen } = storeOnHeldDisk(dataDir);

  for (const n of range(2)) {
    const before = await seen();
    const { answer, finishSync, descriptor } = await appendUpToSync(n);
    const followed = follower(store, before.head).take(1);

    expect(fstatSync(descriptor).ino).toBe(statSync(`${logFile(dataDir)}-wal`).ino);
    expect(await Promise.race([answer, followed, nextTurn('waiting')])).toBe('waiting');
    expect(await seen()).toEqual(before);

    finishSync();
    const { position } = await answer;
    expect(values(await followed)).toEqual([n]);
    expect(await seen()).toEqual({ lists: [range(n + 1), range(n + 1)], head: position });
  }
});

test('a log behind a link has the file synced that SQLite writes', async () => {
  const [dataDir, disk] = [tempFolder(), tempFolder()];
  await (await openStore({ dataDir: disk })).close();
  symlinkSync(logFile(disk), logFile(dataDir));
  writeFileSync(`${logFile(dataDir)}-wal`, '');

  const { finishSync, descriptor } = await storeOnHeldDisk(dataDir).appendUpToSync(0);
  finishSync();

  expect(fstatSync(descriptor).ino).toBe(statSync(`${logFile(disk)}-wal`).ino);
});

test('a snapshot that may only be read opens, and refuses appends', async () => {
  const [dataDir, snapshot] = [tempFolder(), tempFolder()];
  await (await openForTest({ dataDir })).append('a', NO_STREAM, [event(0)]);
  cpSync(dataDir, snapshot, { recursive: true });
  for (const name of readdirSync(snapshot)) chmodSync(path.join(snapshot, name), 0o444);
  chmodSync(snapshot, 0o755);

  // Root may write to any file.
  const isRoot = process.geteuid?.() === 0;
  if (isRoot) process.seteuid(NOBODY);
  try {
    const store = await openForTest({ dataDir: snapshot });
    expect(values(await store.readStream('a'))).toEqual([0]);
    await expect(store.append('a', 0, [event(1)])).rejects.toMatchObject(UNAVAILABLE);
  } finally {
    if (isRoot) process.seteuid(0);
  }
});

test('after a sync has failed, nothing more is acknowledged, and reads go on', async () => {
  const { store, appendUpToSync, seen } = storeOnHeldDisk(tempFolder());
  const first = await appendUpToSync(0);
  first.finishSync();
  const { position } = await first.answer;

  const second = await appendUpToSync(1);
  second.finishSync(new Error('EIO: i/o error'));

  await expect(second.answer).rejects.toMatchObject(UNAVAILABLE);
  await expect(store.append('b', 'any', [event(2)])).rejects.toThrow(/EIO.*restart Baton/);
  expect(upcasting(store, EVENT_VERSIONS).failure).toMatchObject(UNAVAILABLE);
  expect(await seen()).toEqual({ lists: [[0], [0]], head: position });
});

test('concurrent appends share a commit', async () => {
  const dataDir = tempFolder();
  const store = await openForTest({ dataDir });
  const walSize = () => readFileSync(`${logFile(dataDir)}-wal`).length;
  const before = walSize();

  await Promise.all(range(100).map((n) => store.append(`s${n}`, NO_STREAM, [event(n)])));

  // Each commit adds at least one page.
  expect((walSize() - before) / 4096).toBeLessThan(20);
});

test('a log of a newer format is refused and left as it was', async () => {
  const dataDir = tempFolder();
  await (await openStore({ dataDir })).close();
  new Database(logFile(dataDir)).exec('PRAGMA user_version = 2').close();
  const before = readFileSync(logFile(dataDir));

  await expect(openStore({ dataDir })).rejects.toThrow(/format 2.*Upgrade Baton/);

  expect(readFileSync(logFile(dataDir)).equals(before)).toBe(true);
  expect(readdirSync(dataDir)).toEqual(['log.sqlite']);
});

test('a file that is not a log is refused', async () => {
  const dataDir = tempFolder();
  writeFileSync(logFile(dataDir), 'email,name\n'.repeat(100));

  await expect(openStore({ dataDir })).rejects.toMatchObject(UNAVAILABLE);
});
