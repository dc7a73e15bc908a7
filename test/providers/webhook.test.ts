import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { webhook } from '../../src/providers/webhook/webhook.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { AUDIENCE, closing, contextFor, failureOf, member, message, syncing } from './harness.ts';

// The real clock, since the receiver verifies with the Standard Webhooks library.
async function setUp() {
  const mock = closing(await startWebhook());
  const context = contextFor(mock.settings, { now: Date.now });
  return { mock, context, ...(await syncing(webhook, context)) };
}

test('announces an entry and an exit, and a second entry has a new id', async () => {
  const { mock, add, remove } = await setUp();
  await add([member('ana', { fields: { firstName: 'Ana' }, mapped: { plan: 'gold' } })]);
  await remove(['ana']);
  await add([member('ana', { changeId: 'c3' })]);

  const consent = { email: null, push: null, sms: null, ads: null, web: null };
  const data = {
    audience: AUDIENCE,
    profileId: 'ana',
    identifiers: { email: 'ana@example.com' },
    consent,
  };
  const common = { id: expect.stringMatching(/^msg_\w+$/), timestamp: '2027-03-01T12:00:00.000Z' };
  expect(mock.events.slice(0, 2)).toEqual([
    { ...common, type: 'audience.entered', data: { ...data, fields: { plan: 'gold' } } },
    { ...common, type: 'audience.exited', data: { ...data, fields: {} } },
  ]);
  expect(new Set(mock.events.map(({ id }) => id)).size).toBe(3);
});

test('500, 429, 200 is three tries with one id and one body', async () => {
  const { mock, context } = await setUp();
  const deliver = () => webhook.send.deliver(context, message({ coupon: 'TEN' }));
  mock.failCall(1);
  mock.failCall(2, mock.throttled());

  expect(await failureOf(deliver())).toMatchObject({ retryable: true, retryAfterMs: undefined });
  expect(await failureOf(deliver())).toMatchObject({ retryable: true, retryAfterMs: 30_000 });
  await deliver();

  expect(new Set(mock.calls.map(({ headers, raw }) => `${headers['webhook-id']}${raw}`)).size).toBe(
    1,
  );
  expect(mock.events).toMatchObject([
    { type: 'experience.delivered', data: { content: { coupon: 'TEN' } } },
  ]);
});

test('takes four of ten and fails: those four have outcomes', async () => {
  const { mock, add, outcomes } = await setUp();
  mock.failCall(5);

  await failureOf(add([...'abcdefghij'].map((name) => member(name))));
  expect([...outcomes.keys()]).toEqual([...'abcd']);
});

test.each([
  [410, { retryable: false, addressGone: true }],
  [404, { retryable: true, addressGone: false }],
  [307, { retryable: true, addressGone: false }],
])('%i is a fault of the endpoint, not of the person', async (status, facts) => {
  const { mock, add } = await setUp();
  mock.failCall(1, { status, headers: { location: `${mock.url}/elsewhere` } });

  expect(await failureOf(add([member('ana')]))).toMatchObject(facts);
  expect(mock.calls).toHaveLength(1);
});

test('a secret that is not base64 signs as raw text', async () => {
  const { mock } = await setUp();
  mock.failCall(1, { status: 200 });
  await webhook.connection.test(
    contextFor({ ...mock.settings, secret: 'plain-words' }, { now: Date.now }),
  );

  const [{ raw, headers }] = mock.calls;
  const event = new Webhook('plain-words', { format: 'raw' }).verify(raw, headers as any);
  expect(event).toMatchObject({ type: 'connection.test' });
});
