import { randomUUID } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { NO_STREAM } from '../../src/store/event-store.ts';
import { startRelay } from '../support/relay.ts';
import { stores, type TestStore } from '../support/stores.ts';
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

const realUrl = process.env.BATON_TEST_ESDB_URL;
const realEventStoreDb: TestStore = {
  name: 'EventStoreDB',
  skipReason: realUrl
    ? undefined
    : 'set BATON_TEST_ESDB_URL to a server that holds nothing of value',
  create: async () => ({ url: realUrl, dispose: async () => {} }),
};

for (const { name, skipReason, create } of [...stores, realEventStoreDb]) {
  /** A real EventStoreDB cannot be emptied, so tests use new streams and start from its head. */
  async function setUp() {
    const { url, dispose } = await create();
    onTestFinished(dispose);

    const dataDir = tempFolder();
    const open = () => openForTest({ url, dataDir });
    const store = await open();
    const [a, b] = [`a-${randomUUID()}`, `b-${randomUUID()}`];
    return { store, url, open, start: await store.head(), a, b };
  }

  describe.skipIf(skipReason)(skipReason ? `${name} (${skipReason})` : name, () => {
    test('an unknown stream is empty, and so is the log after its head', async () => {
      const { store, start, a } = await setUp();

      expect(await store.readStream(a)).toEqual([]);
      expect(await store.readAll(start, 10)).toEqual([]);
    });

    test('an append answers with the revision and position of its last event', async () => {
      const { store, start, a } = await setUp();

      const result = await store.append(a, NO_STREAM, [event(0), event(1)]);
      const events = await store.readStream(a);

      expect(events).toEqual([
        { ...event(0), stream: a, revision: 0, position: expect.any(String) },
        { ...event(1), stream: a, revision: 1, position: result.position },
      ]);
      expect(result).toEqual({ ok: true, revision: 1, position: await store.head() });
      expect(await readToEnd(store, start)).toEqual(events);
    });

    test('a wrong expected revision writes nothing', async () => {
      const { store, a } = await setUp();

      expect(await store.append(a, 0, [event('no')])).toEqual({ ok: false });
      await store.append(a, NO_STREAM, [event(0), event(1)]);
      for (const expected of [NO_STREAM, 0, 2]) {
        expect(await store.append(a, expected, [event('no'), event('no')])).toEqual({ ok: false });
      }
      await store.append(a, 1, [event(2)]);
      await store.append(a, 'any', [event(3)]);

      expect(values(await store.readStream(a))).toEqual([0, 1, 2, 3]);
    });

    test('one of many racing appends wins, and the losers fail nobody else', async () => {
      const { store, open, a, b } = await setUp();
      const nodes = [store, await open()];

      const racing = range(20).map((n) => nodes[n % 2].append(a, NO_STREAM, [event(n)]));
      const bystander = store.append(b, NO_STREAM, [event('b')]);
      const winners = (await Promise.all(racing)).flatMap((result, n) => (result.ok ? [n] : []));

      expect(winners).toHaveLength(1);
      expect(values(await store.readStream(a))).toEqual(winners);
      expect(await bystander).toMatchObject({ ok: true, revision: 0 });
    });

    test('an append of nothing is a mistake, and a batch of nothing is not', async () => {
      const { store, a } = await setUp();

      await expect(store.append(a, 'any', [])).rejects.toThrow('at least one event');
      expect(await store.appendMany([{ stream: a, events: [] }])).toBe('');
    });

    test('appendMany keeps the order across streams and answers with the head', async () => {
      const { store, start, a, b } = await setUp();

      const position = await store.appendMany([
        { stream: a, events: range(1200).map(event) },
        { stream: b, events: [event('b')] },
        { stream: a, events: [event(1200)] },
      ]);

      const events = await store.readStream(a);
      expect(values(events)).toEqual(range(1201));
      expect(events.map(({ revision }) => revision)).toEqual(range(1201));
      expect(values(await readToEnd(store, start))).toEqual([...range(1200), 'b', 1200]);
      expect(position).toBe(await store.head());
    });

    test('streams and the log are read in pages, and positions sort as text', async () => {
      const { store, start, a } = await setUp();
      await store.append(a, NO_STREAM, range(120).map(event));

      expect(values(await store.readStream(a, 5, 3))).toEqual([5, 6, 7]);
      expect(values(await store.readStream(a, 118))).toEqual([118, 119]);
      expect(await store.readStream(a, 120)).toEqual([]);
      expect(values(await store.readAll(start, 2))).toEqual([0, 1]);

      const events = await readToEnd(store, start, 7);
      const positions = events.map(({ position }) => position);
      expect(values(events)).toEqual(range(120));
      expect([...new Set(positions)].sort()).toEqual(positions);
    });

    test('any text survives, and a live reader sees what a later one will', async () => {
      const { store, start, a } = await setUp();
      const text = ['\u0000', '\ud800', 'x\udfff', '😀', '\'"\\{,}', '\\u0000', 'NULL'];
      const odd = JSON.parse('{"__proto__":{"\\u0000":1e21}}');
      const metadata = { ...event(0).metadata, actor: text.join(), continues: true };
      const live = follower(store, start).take(1);

      await store.append(a, 'any', [
        { type: 'Odd', data: { text, odd, gone: undefined }, metadata },
      ]);

      const [stored] = await store.readStream(a);
      expect(JSON.stringify(stored.data)).toBe(JSON.stringify({ text, odd }));
      expect(stored.metadata).toEqual(metadata);
      expect(await live).toStrictEqual([stored]);
    });

    test('a malformed position is refused', async () => {
      const { store } = await setUp();
      const refusal = { facts: { code: 'BAD_USER_INPUT' } };

      await expect(store.readAll('yesterday', 1)).rejects.toMatchObject(refusal);
      await expect(follower(store, '12').take(1)).rejects.toMatchObject(refusal);
    });

    test('follow resumes after a position, then goes live', async () => {
      const { store, a } = await setUp();
      await store.append(a, 'any', [event(0), event(1), event(2)]);
      const [first] = await store.readStream(a);

      const reader = follower(store, first.position);
      expect(values(await reader.take(2))).toEqual([1, 2]);

      const next = reader.take(1);
      const { position } = await store.append(a, 'any', [event(3)]);
      expect(await next).toMatchObject([{ position, revision: 3 }]);
    });

    test('a follower sees concurrent writers with no gap or repeat', async () => {
      const { store, open, start, a } = await setUp();
      const nodes = [store, await open()];
      const followed = follower(store, start).take(201);

      await Promise.all(
        range(8).map(async (writer) => {
          for (const n of range(25)) await nodes[writer % 2].append(a + writer, n - 1, [event(n)]);
        }),
      );
      await store.append(a, 'any', [event('last')]);

      expect(await followed).toEqual(await readToEnd(store, start));
    });

    test('a reader that falls behind gets everything, in bounded batches', async () => {
      const { store, start, a } = await setUp();
      await store.append(a, 'any', [event(-1)]);
      const seen = [];

      for await (const batch of store.follow(start, new AbortController().signal)) {
        if (seen.length === 0)
          await store.appendMany([{ stream: a, events: range(3000).map(event) }]);
        expect(batch.length).toBeLessThanOrEqual(1000);
        seen.push(...values(batch));
        if (seen.length > 3000) break;
      }

      expect(seen).toEqual([-1, ...range(3000)]);
    });

    test('follow ends when it is aborted or the store closes', async () => {
      const { store, start } = await setUp();
      const next = (signal) => store.follow(start, signal)[Symbol.asyncIterator]().next();
      const stop = new AbortController();
      const [aborted, closed] = [next(stop.signal), next(new AbortController().signal)];
      await store.head();

      stop.abort();
      expect(await aborted).toMatchObject({ done: true });
      expect(await next(stop.signal)).toMatchObject({ done: true });

      await store.close();
      expect(await closed).toMatchObject({ done: true });
    });

    test('a truncated stream loses its start, keeps its revisions and can be used again', async () => {
      const { store, open, a, b } = await setUp();
      await store.append(a, NO_STREAM, [event(0), event(1), event('marker')]);
      await store.append(b, NO_STREAM, [event('b')]);

      await store.truncate([{ stream: a, keepFrom: 2 }]);
      await store.truncate([{ stream: a, keepFrom: 1 }]);

      expect(await store.readStream(a, 0, 1)).toMatchObject([{ revision: 2 }]);
      expect(await store.append(a, NO_STREAM, [event('no')])).toEqual({ ok: false });
      expect(await store.append(a, 2, [event(3)])).toMatchObject({ ok: true, revision: 3 });

      await store.close();
      const reopened = await open();
      expect(values(await reopened.readStream(a))).toEqual(['marker', 3]);
      expect(values(await reopened.readStream(b))).toEqual(['b']);
    });

    if (!name.startsWith('EventStoreDB')) {
      test('a truncation takes events from the middle of a stream, and the rest stay', async () => {
        const { store, open, a } = await setUp();
        await store.append(
          a,
          NO_STREAM,
          [0, 1, 2, 3, 4].map((value) => event(value)),
        );
        await store.truncate([{ stream: a, keepFrom: 1, holes: [2, 3] }]);

        expect(values(await store.readStream(a))).toEqual([1, 4]);
        // SQLite's index is not yet written, so another reader makes its own from the log.
        expect(values(await (await open()).readStream(a))).toEqual([1, 4]);
        expect(await store.append(a, 4, [event(5)])).toMatchObject({ ok: true, revision: 5 });
      });
    }

    test('a truncation may not take the last event, and does not move the head', async () => {
      const { store, a, b } = await setUp();
      const { position } = await store.append(a, NO_STREAM, [event(0), event(1)]);

      await expect(store.truncate([{ stream: a, keepFrom: 2 }])).rejects.toThrow('no revision 2');
      await expect(store.truncate([{ stream: b, keepFrom: 0 }])).rejects.toThrow('no revision 0');
      expect(await store.readStream(a)).toHaveLength(2);

      await store.truncate([{ stream: a, keepFrom: 1 }]);
      expect(await store.head()).toBe(position);
    });

    if (name !== 'SQLite') {
      test('a dropped connection refuses calls, and a follower outlasts it', async () => {
        const { store: other, url, start, a } = await setUp();
        const relay = await startRelay(url);
        onTestFinished(relay.stop);
        const log = vi.fn();
        const store = await openForTest({ url: relay.url, log });
        const reader = follower(store, start);
        await store.append(a, 'any', [event(0)]);
        expect(values(await reader.take(1))).toEqual([0]);

        const missed = reader.take(2);
        relay.cut();
        await expect(store.append(a, 'any', [event('no')])).rejects.toMatchObject(UNAVAILABLE);
        await expect(store.readStream(a)).rejects.toMatchObject(UNAVAILABLE);
        await other.append(a, 'any', [event(1), event(2)]);
        relay.mend();

        expect(values(await missed)).toEqual([1, 2]);
        await store.append(a, 2, [event(3)]);
        expect(values(await reader.take(1))).toEqual([3]);
        expect(log).toHaveBeenCalled();
      });

      test('a connection cut amid appends answers each, and loses none it acknowledged', async () => {
        const { store: other, url, a } = await setUp();
        const relay = await startRelay(url);
        onTestFinished(relay.stop);
        const store = await openForTest({ url: relay.url });

        const writers = range(20).map(async (writer) => {
          for (let n = 0; ; n++) {
            if (writer === 0 && n === 3) relay.cut();
            const outcome = await store
              .append(a + writer, n - 1, [event(n)])
              .catch((error) => error);
            if (!outcome.ok) return { acknowledged: n, outcome };
          }
        });

        for (const [writer, { acknowledged, outcome }] of (await Promise.all(writers)).entries()) {
          expect(outcome).toMatchObject(UNAVAILABLE);
          const stored = values(await other.readStream(a + writer));
          expect(stored.slice(0, acknowledged)).toEqual(range(acknowledged));
        }
      });
    }

    test('closing finishes the appends under way and refuses later calls', async () => {
      const { store, open, a } = await setUp();

      const underWay = store.append(a, NO_STREAM, [event(0)]);
      await store.close();

      expect(await underWay).toMatchObject({ ok: true });
      await expect(store.append(a, 'any', [event(1)])).rejects.toMatchObject(UNAVAILABLE);
      await expect(store.readStream(a)).rejects.toMatchObject(UNAVAILABLE);
      expect(values(await (await open()).readStream(a))).toEqual([0]);
    });
  });
}
