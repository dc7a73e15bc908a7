import { on, once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { startBaton } from '../support/baton.ts';
import { history, renameAudience, updateExperience } from './support.ts';

async function take(subscription, count: number) {
  const events = [];
  while (events.length < count) events.push((await subscription.next()).data.events);
  return events;
}

test('a cursor replays and goes on live with no gap or repeat, across a restart', async () => {
  // The replay is longer than the backlog, and must not count as falling behind.
  const baton = await startBaton({ env: { BATON_LIMIT_SUBSCRIPTION_BACKLOG: '10' } });
  await baton.createAudience('a', 'FILTER EXISTS email');
  const after = (await history(baton)).pageInfo.endCursor;
  const names = Array.from({ length: 60 }, (_, index) => `name ${index}`);

  for (const name of names.slice(0, 30)) await renameAudience(baton, 'a', name);
  await baton.restart();
  const writing = (async () => {
    for (const name of names.slice(30)) await renameAudience(baton, 'a', name);
  })();
  const subscription = await baton.subscribe(`subscription { events(after: "${after}") { name } }`);

  expect((await take(subscription, 60)).map(({ name }) => name)).toEqual(names);
  await writing;
  await renameAudience(baton, 'a', 'last');
  expect(await take(subscription, 1)).toEqual([{ name: 'last' }]);
});

test('without a cursor it starts now, and gives only the types asked for', async () => {
  const baton = await startBaton();
  await baton.publish(await baton.createExperience({ name: 'Before' }));
  const subscription = await baton.subscribe(
    'subscription { events(types: ["Published"]) { name } }',
  );

  await baton.publish(await baton.createExperience({ name: 'After' }));
  expect(await take(subscription, 1)).toEqual([{ name: 'After' }]);

  const refused = await baton.subscribe('subscription { events(after: "x") { name } }');
  expect((await refused.next()).errors[0].extensions).toEqual({
    code: 'BAD_USER_INPUT',
    field: 'after',
  });
});

test('a subscriber who stops reading is dropped with the reason, and can resume', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_SUBSCRIPTION_BACKLOG: '5' } });
  await baton.createExperience({ name: 'Large' });
  const after = (await history(baton)).pageInfo.endCursor;

  const socket = new WebSocket(
    `${baton.url.replace('http', 'ws')}/graphql`,
    'graphql-transport-ws',
  );
  onTestFinished(() => socket.terminate());
  const messages = on(socket, 'message');
  const receive = async () => JSON.parse((await messages.next()).value[0]);
  const send = (message) => socket.send(JSON.stringify(message));

  await once(socket, 'open');
  send({ type: 'connection_init', payload: { authorization: baton.key } });
  await receive();
  // Eight copies of each large event fill the buffers of both ends in a few writes.
  const copies = Array.from({ length: 8 }, (_, index) => `copy${index}: data`).join(' ');
  const query = `subscription { events(after: "${after}") { cursor version ${copies} } }`;
  send({ id: '1', type: 'subscribe', payload: { query } });

  const write = (index) =>
    updateExperience(baton, 'large', { vehicle: { detail: { body: `${index}`.padEnd(250_000) } } });
  await write(0);
  const received = [(await receive()).payload.data.events];
  socket.pause();
  for (let index = 1; index < 30; index++) await write(index);
  socket.resume();

  let message = await receive();
  for (; message.payload.data; message = await receive())
    received.push(message.payload.data.events);
  expect(message.payload.errors[0]).toMatchObject({
    message: expect.stringContaining('fell more than 5 items behind'),
    extensions: { code: 'LIMIT_EXCEEDED', limit: 'subscriptionBacklog' },
  });
  expect(await receive()).toEqual({ id: '1', type: 'complete' });

  const { cursor } = received.at(-1);
  const resumed = await baton.subscribe(`subscription { events(after: "${cursor}") { version } }`);
  received.push(...(await take(resumed, 30 - received.length)));
  expect(received.map(({ version }) => version)).toEqual(
    Array.from({ length: 30 }, (_, i) => i + 2),
  );
});
