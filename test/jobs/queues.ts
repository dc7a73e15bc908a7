import { BullmqQueue } from '../../src/jobs/bullmq-queue.ts';
import { EmbeddedQueue } from '../../src/jobs/embedded-queue.ts';

export const REDIS_URL = process.env.BATON_TEST_REDIS_URL;
export const REDIS_SKIP_REASON = REDIS_URL
  ? undefined
  : 'set BATON_TEST_REDIS_URL to a Redis server, or use .ci/run';

export function openQueue({ file, url, name }: any, onError) {
  return url
    ? new BullmqQueue({ url, name, onError, lockMs: 900 })
    : new EmbeddedQueue(file, onError);
}
