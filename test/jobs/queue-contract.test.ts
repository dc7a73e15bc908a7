import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openQueue, REDIS_SKIP_REASON, REDIS_URL } from './queues.ts';

const adapters = [
  { name: 'embedded', isRedis: false, skipReason: undefined },
  { name: 'BullMQ', isRedis: true, skipReason: REDIS_SKIP_REASON },
];

const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

for (const { name, isRedis, skipReason } of adapters) {
  describe.skipIf(skipReason)(skipReason ? `${name} (${skipReason})` : name, () => {
    /** Opens one queue again and again, as a restart would. */
    function place() {
      const folder = mkdtempSync(path.join(tmpdir(), 'baton-queue-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const where = isRedis
        ? { url: REDIS_URL, name: randomUUID() }
        : { file: path.join(folder, 'jobs.sqlite') };
      const errors: unknown[] = [];
      return { where, errors, open: () => openQueue(where, (error) => errors.push(error)) };
    }

    function holding(queue, concurrency) {
      const started: string[] = [];
      const releases = new Map<string, () => void>();
      queue.work(({ id }) => {
        started.push(id);
        return new Promise<void>((resolve) => releases.set(id, resolve));
      }, concurrency);

      const close = () => {
        const closed = queue.close();
        for (const release of releases.values()) release();
        return closed;
      };
      return { started, release: (id) => releases.get(id)(), close };
    }

    test('tickets go out oldest first, and no more at once than the concurrency', async () => {
      const queue = place().open();
      for (const id of ['job-a', 'job-b', 'job-c']) await queue.add({ id });

      const worker = holding(queue, 2);
      await until(() => expect(worker.started).toEqual(['job-a', 'job-b']));
      worker.release('job-b');
      await until(() => expect(worker.started).toEqual(['job-a', 'job-b', 'job-c']));
      await worker.close();
    });

    test('a ticket is not added while it waits or is in hand, and can be afterwards', async () => {
      const queue = place().open();
      await queue.add({ id: 'job-a' });
      await queue.add({ id: 'job-a' });
      const worker = holding(queue, 5);
      await until(() => expect(worker.started).toEqual(['job-a']));

      await queue.add({ id: 'job-a' });
      await queue.add({ id: 'job-b' });
      await until(() => expect(worker.started).toEqual(['job-a', 'job-b']));

      worker.release('job-a');
      await until(async () => {
        await queue.add({ id: 'job-a' });
        expect(worker.started).toEqual(['job-a', 'job-b', 'job-a']);
      });
      await worker.close();
    });

    test('a handler that throws is reported, and the next ticket goes out', async () => {
      const { open, errors } = place();
      const queue = open();
      queue.work(({ id }) => Promise.reject(id), 1);
      await queue.add({ id: 'job-a' });
      await queue.add({ id: 'job-b' });

      await until(() => expect(errors).toEqual(['job-a', 'job-b']));
      await queue.close();
    });

    test('closing finishes the ticket in hand, and keeps the rest for a restart', async () => {
      const { open } = place();
      const first = open();
      for (const id of ['job-a', 'job-b']) await first.add({ id });
      const before = holding(first, 1);
      await until(() => expect(before.started).toEqual(['job-a']));
      await before.close();

      const after = holding(open(), 5);
      await until(() => expect(after.started).toEqual(['job-b']));
      await after.close();
    });

    test('the ticket of a killed worker goes out again', async () => {
      const { open, where } = place();
      const script = path.join(import.meta.dirname, 'hold-a-ticket.ts');
      const child = spawn(process.execPath, ['--import', 'tsx', script, JSON.stringify(where)]);
      onTestFinished(() => void child.kill('SIGKILL'));
      await once(child.stdout, 'data');
      child.kill('SIGKILL');
      await once(child, 'exit');

      const worker = holding(open(), 1);
      await until(() => expect(worker.started).toEqual(['job-held']));
      await worker.close();
    });
  });
}
