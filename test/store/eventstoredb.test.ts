import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { NO_STREAM } from '../../src/store/event-store.ts';
import { startCluster } from '../support/eventstoredb/cluster.ts';
import { type StandInOptions, startStandIn } from '../support/eventstoredb/stand-in.ts';
import { startRelay } from '../support/relay.ts';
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

async function setUp(options?: StandInOptions) {
  const { log, port, stop } = await startStandIn(options);
  onTestFinished(stop);
  const relay = await startRelay(`esdb://127.0.0.1:${port}?tls=false`);
  onTestFinished(relay.stop);

  const addNoise = (count: number) => {
    for (const n of range(count)) log.appendJson(n % 2 ? '$stats' : 'orders-1', 'NotOurs');
  };
  return { log, relay, addNoise, store: await openForTest({ url: relay.url }) };
}

function selfSignedCertificate() {
  const dir = tempFolder();
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost';
  execFileSync('openssl', request.split(' '), { cwd: dir, stdio: 'ignore' });

  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(path.join(dir, name)));
  return { key, cert, file: path.join(dir, 'cert') };
}

test("the server's events and other programs' are skipped, however many", async () => {
  const { store, addNoise } = await setUp();
  addNoise(100);
  expect(await store.head()).toBeUndefined();

  await store.append('a', 'any', [event(0)]);
  addNoise(100);
  const { position } = await store.append('a', 'any', [event(1)]);
  addNoise(100);

  expect(await store.head()).toBe(position);
  expect(values(await readToEnd(store, undefined, 1))).toEqual([0, 1]);
  expect(values(await follower(store).take(2))).toEqual([0, 1]);
});

test('a new subscription starts at the last checkpoint', async () => {
  const { store, log, relay, addNoise } = await setUp();
  addNoise(317);
  const { position } = await store.append('a', 'any', [event(0)]);
  addNoise(400);
  const reader = follower(store);
  await reader.take(1);
  const next = reader.take(1);
  // This answer comes behind the checkpoint, on the same connection.
  await store.head();

  const resubscribed = once(log, 'subscribed');
  relay.cut();
  relay.mend();

  expect((await resubscribed)[0]).toBeGreaterThan(Number.parseInt(position, 10));
  await store.append('a', 'any', [event(1)]);
  expect(values(await next)).toEqual([1]);
});

test('a drop in the middle of a catch-up leaves no gap or repeat', async () => {
  const { store, relay } = await setUp();
  await store.appendMany([{ stream: 'a', events: range(6000).map(event) }]);
  const reader = follower(store);

  const before = await reader.take(10);
  relay.cut();
  relay.mend();

  expect(values([...before, ...(await reader.take(5990))])).toEqual(range(6000));
});

test('truncation sets $tb, keeps other metadata, and leaves the events in $all', async () => {
  const { store, log } = await setUp();
  await store.append('a', NO_STREAM, range(5).map(event));
  log.appendJson('$$baton.a', '$metadata', { $acl: { $r: 'ops' } });

  await Promise.all([4, 2, 3].map((keepFrom) => store.truncate([{ stream: 'a', keepFrom }])));

  expect(log.metadataOf('baton.a')).toEqual({ $acl: { $r: 'ops' }, $tb: 4 });
  expect(values(await readToEnd(store))).toEqual(range(5));
});

test('an append over the size limit is refused, and appendMany splits to fit', async () => {
  const { store } = await setUp({ maxAppendSize: 2000 });
  const events = range(100).map(event);
  const tooLarge = { facts: { code: 'LIMIT_EXCEEDED', limit: 'appendSize' } };

  await expect(store.append('a', NO_STREAM, events)).rejects.toThrow('limit of 2000 bytes');
  for (const size of [3000, 5_000_000]) {
    const huge = [{ stream: 'a', events: [event('x'.repeat(size))] }];
    await expect(store.appendMany(huge)).rejects.toMatchObject(tooLarge);
  }

  await store.appendMany([{ stream: 'a', events }]);
  expect(values(await store.readStream('a'))).toEqual(range(100));
});

test('a server that gives no positions in a stream is refused', async () => {
  const { store } = await setUp({ isOld: true });
  await store.append('a', NO_STREAM, [event(0)]);
  await expect(store.readStream('a')).rejects.toThrow('22.10 or later');
});

test('TLS needs a trusted certificate, and the server the right password', async () => {
  const tls = selfSignedCertificate();
  const { port, stop } = await startStandIn({ tls, login: 'admin:p@ss:word' });
  onTestFinished(stop);
  const open = (password: string, options = `?tlsCAFile=${tls.file}`) =>
    openForTest({
      url: `esdb://admin:${encodeURIComponent(password)}@localhost:${port}${options}`,
    });

  const store = await open('p@ss:word');
  await store.append('a', NO_STREAM, [event(0)]);
  expect(values(await follower(store).take(1))).toEqual([0]);

  await expect(open('p@ss:word', '')).rejects.toThrow(/self.signed certificate/);
  const denied = await open('hunter2').catch((error) => error);
  expect(denied).toMatchObject(UNAVAILABLE);
  expect(denied.message).toContain('denied access');
  expect(inspect(denied, { depth: null })).not.toContain('hunter2');
});

test('elections under load refuse calls while they last, and lose no acknowledged event', async () => {
  const cluster = await startCluster();
  onTestFinished(cluster.stop);
  const store = await openForTest({ url: `${cluster.url}&discoveryInterval=5` });
  const reader = follower(store);
  const acknowledged: string[] = [];
  const refusals: Error[] = [];
  let isLoaded = true;

  const writers = range(24).map(async (writer) => {
    for (let n = 0; isLoaded; n++) {
      try {
        await store.append(`s${writer}`, 'any', [event(`${writer}.${n}`)]);
        acknowledged.push(`${writer}.${n}`);
        await store.readStream(`s${writer}`, 0, 1);
      } catch (error) {
        refusals.push(error);
      }
    }
  });
  const undiscovered = () => refusals.filter(({ message }) => message.includes('discover')).length;
  const grows = (count: () => number, by: number) =>
    expect.poll(count, { timeout: 30_000 }).toBeGreaterThan(count() + by);

  for (const winner of [1, 0]) {
    await grows(() => acknowledged.length, 50);
    cluster.elect(undefined);
    await grows(undiscovered, 24);
    cluster.elect(winner);
  }
  await grows(() => acknowledged.length, 50);
  isLoaded = false;
  await Promise.all(writers);

  const logged = values(await readToEnd(store));
  expect(logged).toEqual(expect.arrayContaining(acknowledged));
  expect(values(await reader.take(logged.length))).toEqual(logged);
  expect(new Set(refusals.map((refusal) => refusal.facts?.code))).toEqual(new Set(['UNAVAILABLE']));
});
