import { describe, expect, test } from 'vitest';
import { postmark } from '../../src/providers/postmark/postmark.ts';
import { closing, contextFor, failureOf, member, message } from '../providers/harness.ts';
import { ANA, BEN, HOUR } from '../sends/shop.ts';
import { postmarkError, startPostmark } from '../support/providers/postmark.ts';
import { mailingThrough } from './support.ts';

const basic = (password: string) => ({ authorization: `Basic ${btoa(`baton:${password}`)}` });

async function open(settings = {}) {
  const mock = closing(await startPostmark());
  const context = contextFor({ ...mock.settings, ...settings });
  return {
    mock,
    deliver: (content = {}, more = {}) =>
      postmark.send.deliver(context, message({ subject: 'Hi', text: 'Hello', ...content }, more)),
    test: () => postmark.connection.test(context),
    parse: async (event: object, headers: any = basic(mock.settings.webhookPassword)) =>
      postmark.parseFeedback(context, { headers, body: Buffer.from(JSON.stringify(event)) }),
  };
}

describe('Postmark', () => {
  test('marketing and transactional mail take their own streams, untracked', async () => {
    const { mock, deliver } = await open();
    const unsubscribeUrl = 'https://baton.example/u/1';
    const sent = await deliver({ fromName: 'Ana\'s "Shop", Ltd' }, { unsubscribeUrl });
    await deliver({}, { isTransactional: true });

    expect(mock.mails).toMatchObject([
      {
        MessageID: sent.externalId,
        MessageStream: 'broadcast',
        from: { name: 'Ana\'s "Shop", Ltd', address: 'shop@example.com' },
        Headers: [
          { Name: 'List-Unsubscribe', Value: `<${unsubscribeUrl}>` },
          { Name: 'List-Unsubscribe-Post' },
        ],
        Metadata: { baton_message_id: 'send-1' },
        TrackOpens: false,
        TrackLinks: 'None',
      },
      { MessageStream: 'outbound', Headers: [] },
    ]);
  });

  test('an error is put down to the account or the one mail by its code', async () => {
    const { mock, deliver } = await open();
    const ofAccount = [
      await failureOf((await open({ serverToken: 'wrong' })).deliver()),
      await failureOf((await open({ broadcastStream: 'news' })).deliver()),
      await failureOf(deliver({ from: 'shop@other.example' })),
    ];
    for (const reply of [
      postmarkError(405, 'No credits'),
      postmarkError(412, 'Pending'),
      { status: 429 },
    ]) {
      mock.failCall(1, reply);
      ofAccount.push(await failureOf(deliver()));
    }
    for (const failure of ofAccount)
      expect(failure).toMatchObject({ ofMessage: false, mayHaveActed: false });

    const alone = { ofMessage: true, retryable: false, addressGone: false };
    expect(await failureOf(deliver({}, { to: member('jörg') }))).toMatchObject({
      ...alone,
      codes: '422 300',
    });
    mock.inactive.add(ANA);
    const inactive = await failureOf(deliver());
    expect(inactive).toMatchObject({ ...alone, codes: undefined });
    expect(inactive.message).not.toContain(ANA);
    mock.failCall(1);
    expect(await failureOf(deliver())).toMatchObject({ ofMessage: false, mayHaveActed: true });
  });

  test('a test checks the streams, and says who handles unsubscribes', async () => {
    const { mock, test } = await open();
    expect(await test()).toMatch(/unsubscribe link of its own/);
    mock.streams[1].SubscriptionManagementConfiguration.UnsubscribeHandlingType = 'Custom';
    expect(await test()).toMatch(/Baton handles unsubscribes/);
    const mixedUp = await open({ broadcastStream: 'outbound' });
    expect((await failureOf(mixedUp.test())).message).toMatch(
      /no broadcast stream with the ID "outbound"/,
    );
  });

  test('an event needs the password, also where none is saved', async () => {
    const event = { RecordType: 'SpamComplaint', Email: ANA };
    const [saved, unsaved] = [await open(), await open({ webhookPassword: undefined })];
    for (const { parse } of [saved, unsaved]) {
      for (const headers of [{}, basic(''), basic('wrong')]) {
        await expect(parse(event, headers)).rejects.toMatchObject({
          facts: { code: 'UNAUTHENTICATED' },
        });
      }
    }
    await expect(saved.parse([])).rejects.toThrow(/one of Postmark's events/);
  });

  test('delays, replies and reactivations are no feedback, and a block is no bounce', async () => {
    const { parse } = await open();
    const bounce = (Type: string, Details = '') => ({
      RecordType: 'Bounce',
      Email: ANA,
      Type,
      Details,
    });
    const cases: [object, string | undefined][] = [
      [bounce('HardBounce'), 'bounce'],
      [bounce('HardBounce', 'smtp;550 5.1.1 The email account does not exist'), 'bounce'],
      [bounce('HardBounce', 'smtp;550 5.7.1 Client host blocked using Spamhaus'), 'blocked'],
      [bounce('SoftBounce', 'smtp;552 5.2.2 Mailbox full'), 'soft'],
      [bounce('SoftBounce', 'smtp;421 4.7.28 Unusual rate of mail from your IP'), 'blocked'],
      [bounce('DMARCPolicy'), 'blocked'],
      [bounce('Transient', 'smtp;452 4.2.2 Mailbox full'), undefined],
      [bounce('AutoResponder'), undefined],
      [{ RecordType: 'Delivery', Recipient: ANA }, 'delivered'],
      [{ RecordType: 'Open', Recipient: ANA }, undefined],
      [{ RecordType: 'SubscriptionChange', Recipient: ANA, SuppressSending: false }, undefined],
    ];
    for (const [event, expected] of cases) {
      const [found] = await parse(event);
      expect(found?.isSoftBounce ? 'soft' : found?.type, JSON.stringify(event)).toBe(expected);
    }
  });

  test('mail waits out trouble with the account, and a complaint is no unsubscribe', async () => {
    const mock = closing(await startPostmark());
    const shop = await mailingThrough('postmark', mock.settings, [ANA, BEN]);
    mock.failWhen(() => true, postmarkError(405, 'You have run out of credits.'));
    await shop.send();
    expect(await shop.sendsOf(ANA)).toMatchObject([{ status: 'WAITING' }]);
    mock.recover();
    await shop.baton.runJobs(HOUR);
    expect(mock.mails[0].HtmlBody).toContain('/links/click/');

    const post = async (to: string, event: object) => {
      const { MessageID, Metadata } = mock.mails.find(({ To }) => To === to);
      const body = { MessageID, Metadata, Recipient: to, ...event };
      return (await shop.post(body, basic(mock.settings.webhookPassword))).accepted;
    };
    const suppressed = (SuppressionReason: string) => ({
      RecordType: 'SubscriptionChange',
      SuppressSending: true,
      SuppressionReason,
      ChangedAt: '2027-03-01T13:00:00.416071Z',
    });
    expect(await post(ANA, { RecordType: 'SpamComplaint', Email: ANA })).toBe(1);
    expect(await post(ANA, suppressed('SpamComplaint'))).toBe(0);
    expect(await post(BEN, suppressed('ManualSuppression'))).toBe(1);

    expect([await shop.isMailable(ANA), await shop.isMailable(BEN)]).toEqual([false, false]);
    expect(await shop.activityOf(ANA)).toMatchObject([{ name: 'spam' }]);
    expect(await shop.activityOf(BEN)).toMatchObject([{ name: 'unsubscribe' }]);
    expect(await shop.results()).toMatchObject({ sent: 2, complaints: 1, unsubscribes: 1 });
  });
});
