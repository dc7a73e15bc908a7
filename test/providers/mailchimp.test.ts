import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { mailchimp } from '../../src/providers/mailchimp/mailchimp.ts';
import { startMailchimp } from '../support/providers/mailchimp.ts';
import { closing, collect, contextFor, failureOf, member, NOON, syncing } from './harness.ts';

async function setUp() {
  const clock = { time: NOON };
  const now = () => clock.time;
  const mock = closing(await startMailchimp({ now }));
  return { mock, clock, context: contextFor(mock.settings, { now }) };
}

async function pullRound(context, source, from?) {
  const feedback: any[] = [];
  let page: any = { cursor: from, more: true };
  while (page.more) {
    page = await mailchimp.pullFeedback(context, source, page.cursor);
    feedback.push(...page.feedback);
  }
  return { feedback, cursor: page.cursor };
}

test.each(['', '/', '/3.0', '/3.0/'])('takes a base URL that ends in "%s"', async (end) => {
  const { mock } = await setUp();
  const context = contextFor({ ...mock.settings, baseUrl: mock.url + end });
  await expect(mailchimp.connection.test(context)).resolves.toMatch(/accepted/);
});

test('updates the fields of someone who unsubscribed, and leaves them unsubscribed', async () => {
  const { mock, context } = await setUp();
  mock.setContact('ana@example.com', 'unsubscribed', { FNAME: 'Ana' });
  const { add, remove } = await syncing(mailchimp, context);

  await add([
    member('ana', { mapped: { CITY: 'Oslo' } }),
    member('ben', { fields: { firstName: 'Ben' } }),
  ]);
  await remove(['ben']);

  expect([...mock.contacts.values()]).toMatchObject([
    { status: 'unsubscribed', merge_fields: { FNAME: 'Ana', CITY: 'Oslo' } },
    { status: 'subscribed', merge_fields: { FNAME: 'Ben' } },
  ]);
});

test('keeps the outcomes of new contacts when a later update fails', async () => {
  const { mock, context } = await setUp();
  mock.setContact('ana@example.com', 'subscribed');
  mock.failWhen(({ method }) => method === 'PUT');
  const { add, outcomes } = await syncing(mailchimp, context);

  await failureOf(add([member('ana', { mapped: { CITY: 'Oslo' } }), member('ben')]));
  expect([...outcomes.values()]).toMatchObject([{ profileId: 'ben', status: 'accepted' }]);
});

test('a suppression list subscribes nobody', async () => {
  const { mock, context } = await setUp();
  mock.setContact('ana@example.com', 'subscribed');
  const { add } = await syncing(mailchimp, context, { purpose: 'SUPPRESS' });

  expect(await add([member('ana'), member('ben')])).toEqual(['accepted', 'refused']);
  expect(await add([member('cy')])).toEqual(['refused']);
  expect([...mock.contacts.keys()]).toEqual(['ana@example.com']);
});

test('with several lists, asks which one', async () => {
  const { mock, context } = await setUp();
  mock.lists.push({ id: 'list2', name: 'Trade' });

  expect((await failureOf(syncing(mailchimp, context))).message).toContain('list2 (Trade)');
  const { list } = await syncing(mailchimp, context, { settings: { listId: 'list2' } });
  expect(list.listId).toBe('list2');
});

test('a bare 403 is load and is retried; one with a reason is not', async () => {
  const { mock, context } = await setUp();
  mock.failCall(1, { status: 403, body: '<html>' });
  mock.failCall(2, { status: 403, body: { title: 'Forbidden' } });

  expect((await failureOf(mailchimp.connection.test(context))).retryable).toBe(true);
  expect((await failureOf(mailchimp.connection.test(context))).retryable).toBe(false);
});

test('lists campaigns through every page', async () => {
  const { mock, context } = await setUp();
  for (let n = 0; n < 1_000; n++) mock.campaigns.push({ id: `c${n}`, status: 'sent' });
  const settings = { title: '', subject_line: 'Hi' };
  mock.campaigns.push({ id: 'last', status: 'save', settings, recipients: { list_id: 'list1' } });

  const campaigns = await collect(mailchimp.listCampaigns(context));
  expect(campaigns.filter(({ ended }) => ended)).toHaveLength(1_000);
  expect(campaigns.at(-1)).toEqual({
    externalId: 'last',
    name: 'Hi',
    status: 'save',
    ended: false,
    detail: { subject: 'Hi', listId: 'list1' },
  });
});

test("pulls a campaign's activity, with ids that do not change", async () => {
  const { mock, context } = await setUp();
  const source = { externalId: 'c1' };
  expect((await pullRound(context, source)).feedback).toEqual([]);

  const timestamp = '2027-03-01T11:59:00+00:00';
  const activity = [
    { action: 'open', timestamp },
    { action: 'click', timestamp, url: 'https://example.com/' },
    { action: 'bounce', timestamp, type: 'hard' },
    { action: 'bounce', timestamp, type: 'soft' },
  ];
  mock.reports.set('c1', [{ email_address: 'Ana@example.com', activity }]);

  const { feedback, cursor } = await pullRound(context, source);
  expect(feedback.map(({ type }) => type)).toEqual(['open', 'click', 'bounce', 'blocked']);
  expect(feedback[1]).toMatchObject({
    email: 'ana@example.com',
    at: NOON - 60_000,
    externalId: 'c1',
  });
  expect(new Set(feedback.map(({ id }) => id)).size).toBe(4);
  expect((await pullRound(context, source, cursor)).feedback).toEqual(feedback);
});

test("pulls a list's opt-outs through every page, and then only new ones", async () => {
  const { mock, clock, context } = await setUp();
  const { list } = await syncing(mailchimp, context);
  for (let n = 0; n < 1_001; n++) mock.setContact(`p${n}@example.com`, 'unsubscribed');

  clock.time += HOUR_MS;
  const first = await pullRound(context, { list });
  expect(new Set(first.feedback.map(({ email }) => email)).size).toBe(1_001);

  mock.setContact('gone@example.com', 'cleaned');
  const second = await pullRound(context, { list }, first.cursor);
  expect(second.feedback).toMatchObject([{ type: 'bounce', email: 'gone@example.com' }]);
});

test('an opt-out keeps its date and its id when the contact is edited later', async () => {
  const { mock, clock, context } = await setUp();
  const { list } = await syncing(mailchimp, context);
  mock.setContact('Ana@example.com', 'unsubscribed');
  const edit = () => {
    clock.time += HOUR_MS;
    mock.setContact('Ana@example.com', 'unsubscribed', { FNAME: `Ana ${clock.time}` });
  };

  edit();
  const first = await pullRound(context, { list });
  edit();
  const second = await pullRound(context, { list }, first.cursor);

  expect(first.feedback).toMatchObject([{ type: 'unsubscribe', at: NOON }]);
  expect(second.feedback).toEqual(first.feedback);
});

test('an opt-out that the activity does not date has that of the last change', async () => {
  const { mock, clock, context } = await setUp();
  const { list } = await syncing(mailchimp, context);
  for (const status of ['unsubscribed', 'subscribed', 'unsubscribed']) {
    clock.time += HOUR_MS;
    mock.setContact('ana@example.com', status);
  }
  // What is left is from before she subscribed again.
  for (const history of mock.histories.values()) history.shift();
  expect((await pullRound(context, { list })).feedback).toMatchObject([{ at: clock.time }]);

  mock.failWhen(({ path }) => path.endsWith('/activity'), { status: 403, body: { title: 'No' } });
  expect((await pullRound(context, { list })).feedback).toMatchObject([{ at: clock.time }]);
});
