import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestBaton } from '../support/baton.ts';

const baton = new TestBaton();
beforeAll(async () => {
  await baton.start();
  await baton.createExperience({ name: 'Hello' });
});
afterAll(() => baton.dispose());

const CREATE = 'mutation ($input: CreateCampaignInput!) { createCampaign(input: $input) { id } }';
const withExperience = (experience) => ({
  input: { name: 'A', audience: 'all', stages: [{ name: 'S', experiences: [experience] }] },
});

test.each([
  ['a blank name', CREATE, { input: { name: ' ', audience: 'all' } }, 'BAD_USER_INPUT', 'name'],
  ['a missing field', CREATE, { input: { name: 'A' } }, 'BAD_USER_INPUT', 'audience'],
  ['an unknown id', CREATE, { input: { name: 'A', audience: 'x' } }, 'NOT_FOUND', 'audience'],
  [
    'a nested value out of range',
    CREATE,
    withExperience({ name: 'E', vehicle: { provider: 'web', aggression: 2 } }),
    'BAD_USER_INPUT',
    'stages.0.experiences.0.vehicle.aggression',
  ],
  [
    'a nested value of the wrong type',
    CREATE,
    withExperience({ name: 'E', vehicle: { provider: 'web', aggression: 'high' } }),
    'BAD_USER_INPUT',
    'stages.0.experiences.0.vehicle.aggression',
  ],
  [
    'a time without a zone, in the query',
    'mutation { publishExperience(id: "hello", endDate: "2030-01-01T09:00") { id } }',
    {},
    'BAD_USER_INPUT',
    'endDate',
  ],
  [
    'a day that does not exist, in a variable',
    'mutation ($endDate: DateTime) { publishExperience(id: "hello", endDate: $endDate) { id } }',
    { endDate: '2030-02-30T09:00:00Z' },
    'BAD_USER_INPUT',
    'endDate',
  ],
  ['a page too large', '{ campaigns(first: 5000) { totalCount } }', {}, 'LIMIT_EXCEEDED', 'first'],
  ['a strange cursor', '{ campaigns(after: "x") { totalCount } }', {}, 'BAD_USER_INPUT', 'after'],
  [
    'a misspelt channel',
    '{ candidates(channel: "mail") { attributes } }',
    {},
    'BAD_USER_INPUT',
    'channel',
  ],
])('%s is refused by name, and stores nothing', async (_case, query, variables, code, field) => {
  const before = await baton.app.store.head();

  expect(await baton.refusal(query, variables)).toMatchObject({ code, field });
  expect(await baton.app.store.head()).toBe(before);
});

test('a body that is not JSON gets 400', async () => {
  const headers = { 'content-type': 'application/json' };
  const reply = await baton.fetch('/graphql', { method: 'POST', headers, body: '{"query":' });

  expect(reply.status).toBe(400);
  expect((await reply.json()).errors[0].extensions).toEqual({
    code: 'BAD_USER_INPUT',
    field: 'body',
  });
});

test('a subscription over HTTP is told to use a socket', async () => {
  expect(await baton.refusal('subscription { events { type } }')).toMatchObject({
    code: 'BAD_REQUEST',
    message: expect.stringContaining('graphql-ws'),
  });
});

test('of two updates at one version, one gets CONFLICT', async () => {
  const update = (name) =>
    baton.request(`mutation {
      updateExperience(id: "hello", expectedVersion: 1, input: { name: "${name}" }) { version }
    }`);

  const replies = await Promise.all([update('Hi'), update('Hey')]);
  const outcomes = replies.map(({ data, errors }) => errors?.[0].extensions.code ?? data);
  expect(outcomes).toEqual(
    expect.arrayContaining(['CONFLICT', { updateExperience: { version: 2 } }]),
  );
});

test('a bug is logged, and the caller is told nothing of it', async () => {
  const { store } = baton.app;
  const { head } = store;
  store.head = () => Promise.reject(new TypeError('a private detail'));
  const refusal = await baton.refusal(CREATE, { input: { name: 'A', audience: 'all' } });
  store.head = head;

  expect(refusal.code).toBe('INTERNAL_SERVER_ERROR');
  expect(JSON.stringify(refusal)).not.toContain('private');
  expect(baton.logLines.join('')).toContain('a private detail');
});
