import { expect, test } from 'vitest';
import { BatonClient, type ClientOptions } from '../../web/client/index.ts';
import { startBaton } from '../support/baton.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { ALLOW_PRIVATE, paidMessage } from './support.ts';

const ANA = { key: 'email', value: 'ana@example.com' } as const;
const order = (total: number) =>
  ({ event: 'purchase', email: ANA.value, transaction: { total } }) as const;

async function connected(options: Partial<ClientOptions> = {}, env = {}) {
  const baton = await startBaton({ env: { ...ALLOW_PRIVATE, ...env } });
  const { key } = await baton.as('INGEST');
  const [waits, errors] = [[], []];
  const client = new BatonClient({
    url: baton.url,
    key,
    wait: async (ms) => void waits.push(ms),
    onError: (error, events) => errors.push({ code: error.code, message: error.message, events }),
    ...options,
  });
  const spent = async () => (await baton.profile(ANA.value))?.fields.totalSpent;
  return { baton, client, waits, errors, spent };
}

/** Baton takes each request, and two answers in three are lost on their way back. */
function losingAnswers(): typeof fetch {
  let calls = 0;
  return async (url, init) => {
    const response = await fetch(url, init);
    calls += 1;
    if (calls % 3 === 1) throw new Error('The connection was reset.');
    if (calls % 3 === 2)
      return new Response('Busy', { status: 503, headers: { 'retry-after': '7' } });
    return response;
  };
}

test('retries count and send nothing twice', async () => {
  const { baton, client, waits, spent } = await connected({ fetch: losingAnswers(), batchSize: 2 });
  const webhook = await startWebhook({ now: () => baton.clock.now() });
  await paidMessage(baton, webhook);

  for (const total of [1, 1, 5]) client.track(order(total));
  expect(await client.flush()).toEqual({ delivered: 3, failed: 0 });
  expect([await spent(), waits.length, waits[1]]).toEqual([7, 4, 7000]);

  const send = await client.sendTransactional({ message: 'paid', identity: ANA });
  await baton.runJobs();
  expect([send.status, webhook.events.length]).toEqual(['WAITING', 1]);
});

test('events that were given up can be tracked again, and count once', async () => {
  const { client, errors, spent } = await connected({ fetch: losingAnswers(), retries: 1 });
  client.track(order(3));
  expect(await client.flush()).toEqual({ delivered: 0, failed: 1 });
  client.track(errors[0].events[0]);
  expect([await client.flush(), await spent()]).toEqual([{ delivered: 1, failed: 0 }, 3]);
});

test('a bad event, a full queue and a large batch cost no other event', async () => {
  const { client, errors, spent } = await connected(
    { queueSize: 21 },
    { BATON_LIMIT_BODY_BYTES: '1000' },
  );
  client.track({ ...order(50), timestamp: 'yesterday' });
  const taken = Array.from({ length: 21 }, () => client.track(order(1)));
  expect(taken.indexOf(false)).toBe(20);
  expect([await client.flush(), await spent()]).toEqual([{ delivered: 20, failed: 2 }, 20]);
  expect(errors).toMatchObject([
    { code: 'QUEUE_FULL' },
    { code: 'REJECTED', events: [{ timestamp: 'yesterday' }] },
  ]);
  expect(client.track(order(1))).toBe(true);
  await client.flush();
});

test('a refusal is not tried again, and says why', async () => {
  const { client, waits } = await connected();
  await expect(client.sendTransactional({ message: 'nope', identity: ANA })).rejects.toMatchObject({
    code: 'NOT_FOUND',
    message: expect.stringContaining('nope'),
  });
  const stranger = await connected({ key: 'not-a-key' });
  stranger.client.track(order(1));
  await stranger.client.flush();
  expect([stranger.errors[0].code, waits, stranger.waits]).toEqual(['UNAUTHENTICATED', [], []]);
});
