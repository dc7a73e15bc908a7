import { describe, expect, test } from 'vitest';
import { BullmqQueue } from '../../src/jobs/bullmq-queue.ts';
import { SERVERS_SKIP_REASON, startRedis } from './servers.ts';

/** A queue that has one ticket in hand until `finish` is called. */
async function busyQueue() {
  const redis = await startRedis();
  const queue = new BullmqQueue({ url: redis.url, name: 'closing', onError: () => {} });
  const steps: string[] = [];
  let finish: () => void;

  queue.work(async () => {
    steps.push('started');
    await new Promise<void>((resolve) => {
      finish = resolve;
    });
    steps.push('finished');
  }, 2);
  await queue.add({ id: 'job' });
  await expect.poll(() => steps).toEqual(['started']);

  const close = () => queue.close().then(() => steps.push('closed'));
  return { redis, steps, close, finish };
}

const IN_ORDER = ['started', 'finished', 'closed'];

describe.skipIf(SERVERS_SKIP_REASON)(`a queue closes ${SERVERS_SKIP_REASON ?? ''}`, () => {
  test('when Redis has died, and it has not noticed yet', async () => {
    const { redis, steps, close, finish } = await busyQueue();
    redis.kill();
    close();
    finish();

    await expect.poll(() => steps).toEqual(IN_ORDER);
  });

  test('when Redis dies while it waits for a ticket in hand', async () => {
    const { redis, steps, close, finish } = await busyQueue();
    close();
    await redis.kill();
    finish();

    await expect.poll(() => steps).toEqual(IN_ORDER);
  });

  test('when Redis has gone silent', async () => {
    const { redis, steps, close, finish } = await busyQueue();
    redis.freeze();
    close();
    finish();

    await expect.poll(() => steps).toEqual(IN_ORDER);
  });
});
