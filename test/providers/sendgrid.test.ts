import { expect, test } from 'vitest';
import { sendgrid } from '../../src/providers/sendgrid/sendgrid.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { hasOpenApi, openApiProblem } from '../support/providers/sendgrid-openapi.ts';
import {
  closing,
  collect,
  contextFor,
  failureOf,
  member,
  message,
  NOON,
  syncing,
} from './harness.ts';

async function setUp(options = {}) {
  const mock = closing(await startSendGrid(options));
  return { mock, context: contextFor(mock.settings) };
}

const event = (name, more = {}) => ({
  event: name,
  email: 'Ana@example.com',
  timestamp: NOON / 1_000,
  sg_event_id: name + JSON.stringify(more),
  ...more,
});

test.runIf(hasOpenApi)(
  'the mock holds requests to the OpenAPI files (needs BATON_TEST_SENDGRID_OPENAPI)',
  () => {
    const check = (method, path, body?) => openApiProblem({ method, path, body, query: {} } as any);
    const contacts = [{ first_name: 'a'.repeat(51) }];

    expect(check('POST', '/v3/mail/send', {})).toMatch(/personalizations/);
    expect(check('PUT', '/v3/marketing/contacts', { contacts })).toMatch(/first_name/);
    expect(check('DELETE', '/v3/marketing/lists/1/contacts')).toMatch(/contact_ids/);
    expect(check('GET', '/v3/nothing')).toMatch(/not in/);
  },
);

test('sends text before HTML, with one-click unsubscribe and the message id', async () => {
  const { mock, context } = await setUp();
  const content = { subject: 'Hi', html: '<h1>Hello</h1>', replyTo: 'help@example.com' };
  const unsubscribeUrl = 'https://example.com/u/1';

  const sent = await sendgrid.send.deliver(context, message(content, { unsubscribeUrl }));
  expect(sent).toEqual({ reply: 'SendGrid answered 202.', externalId: 'sg-1' });
  expect(mock.mails[0]).toMatchObject({
    personalizations: [
      { to: [{ email: 'ana@example.com' }], custom_args: { baton_message_id: 'send-1' } },
    ],
    content: [{ type: 'text/plain', value: 'Hello' }, { type: 'text/html' }],
    headers: { 'List-Unsubscribe': `<${unsubscribeUrl}>` },
  });
});

test('only transactional mail is untracked and passes unsubscribes, and none passes bounces', async () => {
  const { mock, context } = await setUp();
  const content = { subject: 'Receipt', text: 'Thanks' };

  await sendgrid.send.deliver(context, message(content, { isTransactional: true }));
  await sendgrid.send.deliver(context, message(content));

  const [receipt, marketing] = mock.mails;
  expect(receipt.headers).toEqual({});
  expect(receipt.mail_settings).toEqual({ bypass_unsubscribe_management: { enable: true } });
  expect(receipt.tracking_settings).toEqual({
    click_tracking: { enable: false, enable_text: false },
    open_tracking: { enable: false },
    subscription_tracking: { enable: false },
  });
  expect(marketing).not.toHaveProperty('mail_settings');
  expect(marketing).not.toHaveProperty('tracking_settings');
});

test('a refused mail is final, and its address is not quoted', async () => {
  const { mock, context } = await setUp();
  mock.refuse('ana@example.com');

  const failure = await failureOf(
    sendgrid.send.deliver(context, message({ subject: 'Hi', text: 'Hi' })),
  );
  expect(failure).toMatchObject({
    retryable: false,
    message: 'SendGrid answered 400: [hidden] is not valid',
  });
});

test('waits for a slow job without uploading again, and fits fields to their limits', async () => {
  const { mock, context } = await setUp({ pendingPolls: 3 });
  const { add } = await syncing(sendgrid, context);
  const ana = member('ana', {
    fields: { firstName: 'a'.repeat(80) },
    mapped: { postal_code: 1234, e1_N: 7 },
  });

  expect(await add([ana])).toEqual(['accepted']);
  expect(mock.jobs.size).toBe(1);
  expect(mock.contacts.get('ana@example.com')).toMatchObject({
    first_name: 'a'.repeat(50),
    postal_code: '1234',
    custom_fields: { e1_N: 7 },
  });
});

test('a removal does not overtake the add before it', async () => {
  const { mock, context } = await setUp({ pendingPolls: 2 });
  const { list, outcomes, remove } = await syncing(sendgrid, context);
  const [, [queued]] = await collect(sendgrid.sync.add(context, list, [member('ana')]));
  outcomes.set('ana', queued);

  expect(await remove(['ana'])).toEqual(['removed']);
  expect([...mock.jobs.values()].map(({ status }) => status)).toEqual(['completed', 'completed']);
  expect(mock.has('ana@example.com')).toBe(false);
});

test('a job that SendGrid has lost is started again', async () => {
  const { mock, context } = await setUp();
  const { add } = await syncing(sendgrid, context);

  await add([member('ana', { pending: { email: 'ana@example.com', job: 'lost' } })]);
  expect(mock.has('ana@example.com')).toBe(true);
});

test('one malformed address holds up neither an upload nor a removal', async () => {
  const { mock, context } = await setUp();
  const { add, remove } = await syncing(sendgrid, context);
  mock.rejectOutright('ben@example.com');
  expect(await add(['ana', 'ben', 'cy'].map((name) => member(name)))).toEqual([
    'accepted',
    'refused',
    'accepted',
  ]);

  mock.rejectOutright('cy@example.com');
  await remove(['ana', 'cy']);
  expect(mock.has('ana@example.com')).toBe(false);
});

test('uses the list that it is given', async () => {
  const { context } = await setUp();
  const { list } = await syncing(sendgrid, context, { settings: { listName: 'Mine' } });

  expect((await syncing(sendgrid, context, { settings: list })).list).toEqual(list);
  expect(
    (await failureOf(syncing(sendgrid, context, { settings: { listId: 'x' } }))).retryable,
  ).toBe(false);
});

test('lists Single Sends through every page', async () => {
  const { mock, context } = await setUp();
  for (let n = 0; n < 250; n++) {
    mock.singleSends.push({
      id: `s${n}`,
      name: `Send ${n}`,
      status: n < 249 ? 'triggered' : 'draft',
    });
  }

  const campaigns = await collect(sendgrid.listCampaigns(context));
  expect(campaigns).toHaveLength(250);
  expect(campaigns.filter(({ ended }) => !ended)).toMatchObject([{ externalId: 's249' }]);
});

test('reads signed events, and skips those that say nothing of the person', async () => {
  const { mock, context } = await setUp();
  const callback = mock.signedEvents([
    event('click', { url: 'https://example.com/', baton_message_id: 'send-1' }),
    event('open'),
    event('open', { sg_machine_open: true }),
    event('processed'),
    null,
    event('bounce', { type: 'bounce' }),
    event('bounce', { type: 'blocked' }),
    event('bounce', { type: 'bounce', reason: '550 Your IP address is blacklisted' }),
    event('dropped', { reason: 'Unsubscribed Address' }),
    event('spamreport'),
  ]);

  const feedback = sendgrid.parseFeedback(context, callback);
  expect(feedback.map(({ type }) => type)).toEqual([
    'click',
    'open',
    'open',
    'bounce',
    'blocked',
    'blocked',
    'unsubscribe',
    'spam',
  ]);
  expect(feedback.filter(({ byMachine }) => byMachine)).toEqual([feedback[2]]);
  expect(feedback[0]).toMatchObject({ at: NOON, email: 'ana@example.com', messageId: 'send-1' });
  expect(sendgrid.parseFeedback(context, callback)).toEqual(feedback);
});

test('refuses events that are changed, unsigned or for a connection with no key', async () => {
  const { mock, context } = await setUp();
  const { headers, body } = mock.signedEvents([event('open')]);
  const keyless = contextFor({ ...mock.settings, webhookKey: undefined });
  const garbled = { ...headers, 'x-twilio-email-event-webhook-signature': 'AAAA' };

  for (const [receiver, callback] of [
    [context, { headers, body: Buffer.from(body.toString().trim()) }],
    [context, { headers: {}, body }],
    [context, { headers: garbled, body }],
    [keyless, { headers, body }],
  ]) {
    expect(() => sendgrid.parseFeedback(receiver, callback)).toThrow(/not signed/);
  }
});
