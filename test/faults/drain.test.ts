import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { startProcess } from '../support/process.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { createExport, exportOf, person } from '../support/syncing.ts';
import { Load, openForBusiness } from './load.ts';

/** A request on a kept-alive connection, whose headers the server has read and whose body waits. */
async function beginRequest({ url, key }, userId: string) {
  const query = `mutation { track(events: [{ event: "view", userId: "${userId}" }]) { accepted } }`;
  const body = JSON.stringify({ query });
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  const lines = [
    'POST /graphql HTTP/1.1',
    'host: baton',
    `authorization: Bearer ${key}`,
    'content-type: application/json',
    `content-length: ${body.length}`,
    'expect: 100-continue',
  ];
  socket.write(`${lines.join('\r\n')}\r\n\r\n`);
  await once(socket, 'data');

  return { finish: () => socket.write(body), untilClosed: text(socket) };
}

test('SIGTERM answers what is in flight, closes sockets and hands jobs back', async ({
  onTestFinished,
}) => {
  const baton = await startProcess({ BATON_LIMIT_DRAIN_SECONDS: '600' });
  const webhook = await startWebhook();
  onTestFinished(() => webhook.close());
  await baton.createConnection('webhook', webhook.settings);
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await baton.track(person('ana'));
  webhook.hang();
  const id = await createExport(baton, 'webhook');
  await webhook.received(1);
  const subscription = await baton.subscribe('subscription { events { type } }');
  const request = await beginRequest(baton, 'in-flight');

  const ended = baton.end('SIGTERM');
  await expect(subscription.next()).rejects.toMatchObject({
    code: 1001,
    reason: 'Baton is shutting down.',
  });
  await expect.poll(() => baton.statusOf('/readyz')).toBeUndefined();
  request.finish();
  expect(await request.untilClosed).toMatch(/200 OK.*connection: close.*"accepted":1/is);
  expect(await ended).toMatchObject({ code: 0 });

  const next = await startBaton({ env: baton.env });
  expect(next.app.models.runner.applied).toBe(0);
  expect((await next.profile('in-flight')).fields.eventCount).toBe(1);
  expect((await exportOf(next, id)).job).toMatchObject({
    status: 'WAITING',
    failures: 0,
    lastRun: { status: 'INTERRUPTED' },
  });
});

test('SIGTERM under load refuses no request, and loses none', async () => {
  const baton = await startProcess({ BATON_LIMIT_DRAIN_SECONDS: '600' });
  const { recipients } = await openForBusiness(baton);
  const load = new Load();
  const stop = load.start(baton);
  await expect.poll(() => recipients().length).toBeGreaterThan(0);

  const { code, stderr } = await baton.end('SIGTERM');
  await stop();
  expect([code, load.refusals]).toEqual([0, []]);
  expect(stderr).not.toContain('"level":"error"');

  await baton.start();
  await load.resend(baton);
  await load.expectAllCountedOnce(baton);
  // No mail was left in doubt.
  const buyers = await baton.size('buyers');
  await expect.poll(() => recipients().length).toBe(buyers);
  expect(new Set(recipients()).size).toBe(buyers);
});

test('a client that has gone silent is cut off', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_DRAIN_SECONDS: '1' } });
  const request = await beginRequest(baton, 'silent');

  await baton.stop();
  expect(await request.untilClosed).toBe('');
  expect(baton.logLines.join()).toContain('Cutting the connections');
});
