import { describe, expect, test } from 'vitest';
import { ses } from '../../src/providers/ses/ses.ts';
import { closing, contextFor, failureOf, member, message, NOON } from '../providers/harness.ts';
import { ANA, BEN } from '../sends/shop.ts';
import { sesError, snsMessage, startSes } from '../support/providers/ses.ts';
import { mailingThrough } from './support.ts';

const CONTENT = { subject: 'Grüße', text: 'Hello', fromName: 'Café, Ltd' };

async function open(settings = {}) {
  const mock = closing(await startSes());
  const context = contextFor({ ...mock.settings, ...settings });
  return {
    mock,
    deliver: (content = {}, more = {}) =>
      ses.send.deliver(context, message({ ...CONTENT, ...content }, more)),
    test: () => ses.connection.test(context),
    parse: async (body: object) =>
      ses.parseFeedback(context, { headers: {}, body: Buffer.from(JSON.stringify(body)) }),
  };
}

const bounce = (bounceType: string, bounceSubType: string, recipient = {}) => ({
  bounce: {
    bounceType,
    bounceSubType,
    bouncedRecipients: [{ emailAddress: `Ana <${ANA}>`, ...recipient }],
  },
});
const complaint = (emailAddress: string, more = {}) => ({
  complaint: { complainedRecipients: [{ emailAddress }], complaintSubType: null, ...more },
});
const DEAD = { action: 'failed', status: '5.1.1', diagnosticCode: 'smtp; 550 5.1.1 user unknown' };
const MAIL = { messageId: 'm1', destination: [ANA] };
const EVENT = { mail: MAIL, ...bounce('Permanent', 'General', DEAD) };

describe('sending through Amazon SES', () => {
  test('a mail goes signed, as MIME, with its id as a tag', async () => {
    const { mock, deliver } = await open();
    const sent = await deliver({}, { unsubscribeUrl: 'https://baton.example/u/1' });

    const [mail] = mock.mails;
    expect(sent.externalId).toBe(mail.id);
    expect(mock.calls[0].headers['x-amz-date']).toBe('20270301T120000Z');
    expect(mail).toMatchObject({
      subject: 'Grüße',
      from: { name: 'Café, Ltd', address: 'shop@example.com' },
      destination: [ANA],
      tags: { baton_message_id: ['send-1'] },
    });
    expect(mail.headers).toContainEqual(
      expect.objectContaining({ key: 'list-unsubscribe', value: '<https://baton.example/u/1>' }),
    );
  });

  test('a wrong key, an unverified sender and a quota are trouble with the account', async () => {
    const { mock, deliver } = await open();
    const failures = [
      await failureOf((await open({ secretAccessKey: 'wrong' })).deliver()),
      await failureOf((await open({ configurationSet: 'other' })).deliver()),
      await failureOf(deliver({ from: 'shop@other.example' })),
    ];
    mock.account.SendQuota.Max24HourSend = 0;
    failures.push(await failureOf(deliver()));
    for (const name of [
      'SendingPaused',
      'AccountSuspended',
      'MailFromDomainNotVerified',
      'LimitExceeded',
    ]) {
      mock.failCall(1, sesError(`${name}Exception`, 'No.'));
      failures.push(await failureOf(deliver()));
    }

    for (const failure of failures)
      expect(failure).toMatchObject({ ofMessage: false, mayHaveActed: false });
    expect(failures[2].message).toMatch(/not verified.*EU-WEST-1: \[hidden\]$/);
  });

  test('a bad address fails its own mail, and a 500 may have been sent', async () => {
    const { mock, deliver } = await open();
    expect(await failureOf(deliver({}, { to: member('jörg') }))).toMatchObject({
      ofMessage: true,
      retryable: false,
      addressGone: false,
    });
    mock.failCall(1, sesError('InternalFailure', 'Oops', 500));
    expect(await failureOf(deliver())).toMatchObject({ ofMessage: false, mayHaveActed: true });
  });

  test('a test tells of the quota, the sandbox, a pause and a key that can only send', async () => {
    const { mock, test } = await open();
    mock.account.ProductionAccessEnabled = false;
    expect(await test()).toMatch(
      /14 mails a second, and 50000 a day. The account is in the sandbox/,
    );
    mock.account.SendingEnabled = false;
    expect((await failureOf(test())).message).toMatch(/paused/);
    mock.failCall(1, sesError('AccessDeniedException', 'Not authorized', 403));
    expect(await test()).toMatch(/lacks ses:GetAccount/);
    expect((await failureOf((await open({ secretAccessKey: 'wrong' })).test())).message).toMatch(
      /403/,
    );
  });
});

describe("Amazon SNS's messages", () => {
  test('both versions of the signature are taken, with one fetch of the certificate', async () => {
    const { mock, parse } = await open();
    for (const changes of [{ SignatureVersion: '1', Subject: 'Event' }, { Subject: null }]) {
      expect(await parse(snsMessage(EVENT, changes))).toMatchObject([
        { type: 'bounce', email: ANA, at: NOON },
      ]);
    }
    expect(mock.sns.calls).toHaveLength(1);
  });

  test('another topic, another certificate and an altered message are refused', async () => {
    const { mock, parse } = await open();
    const { SigningCertURL: url, TopicArn } = snsMessage('');
    for (const changes of [
      { TopicArn: TopicArn.replace('123456789012', '999999999999') },
      { SigningCertURL: mock.sns.url + new URL(url).pathname },
      { SigningCertURL: url.replace('.com/', '.com.invalid/') },
      { SigningCertURL: url.replace('https', 'http') },
      { SigningCertURL: `${url}?Action=Publish` },
    ]) {
      await expect(parse(snsMessage(EVENT, changes))).rejects.toMatchObject({
        facts: { code: 'UNAUTHENTICATED' },
      });
    }
    expect(mock.sns.calls).toEqual([]);

    await expect(parse({ ...snsMessage(EVENT), Message: '{}' })).rejects.toThrow(/not signed/);
    await expect(parse(EVENT)).rejects.toThrow(/raw message delivery/);
    await expect((await open({ topicArn: undefined })).parse(snsMessage(EVENT))).rejects.toThrow(
      /topic/,
    );
  });

  test('a subscription is confirmed, and asked for again while SNS is down', async () => {
    const { mock, parse } = await open();
    const asking = { SubscribeURL: `${mock.url}/elsewhere`, Token: 't+1' };
    const request = snsMessage('Confirm', { ...asking, Type: 'SubscriptionConfirmation' });
    mock.sns.failCall(1);
    await expect(parse(request)).rejects.toMatchObject({ facts: { code: 'UNAVAILABLE' } });

    expect(await parse(request)).toEqual([]);
    await parse(snsMessage('Gone', { ...asking, Type: 'UnsubscribeConfirmation' }));
    expect(mock.confirmed).toEqual(['t+1']);
    expect(mock.calls).toEqual([]);
  });

  test('a bounce that names an address which the mail did not go to closes none', async () => {
    const { parse } = await open();
    const sentTo = (...destination: string[]) =>
      parse(snsMessage({ ...EVENT, mail: { ...MAIL, destination } }));

    expect(await sentTo(BEN)).toMatchObject([{ type: 'blocked', isSoftBounce: true, email: BEN }]);
    expect(await sentTo(BEN, 'cy@example.com')).toEqual([]);
    expect(await sentTo(BEN, ANA.toUpperCase())).toMatchObject([{ type: 'bounce', email: ANA }]);
  });

  test("an event is judged by the server's words, and else by Amazon's", async () => {
    const { parse } = await open();
    const listed = { status: '5.7.1', diagnosticCode: 'smtp; 554 5.7.1 Blocked using Spamhaus' };
    const expired =
      'smtp; 554 4.4.7 Message expired: unable to deliver in 840 minutes.<452 4.2.2 Mailbox full>';
    const cases: [object, string | undefined][] = [
      [bounce('Permanent', 'NoEmail'), 'bounce'],
      [bounce('Permanent', 'General', listed), 'blocked'],
      [bounce('Permanent', 'OnAccountSuppressionList', listed), 'bounce dropped'],
      [bounce('Transient', 'MailboxFull'), 'blocked soft'],
      [
        bounce('Transient', 'General', { status: '4.4.7', diagnosticCode: expired }),
        'blocked soft',
      ],
      [bounce('Transient', 'ContentRejected'), 'blocked'],
      [bounce('Transient', 'General'), undefined],
      [complaint(ANA), 'spam'],
      [complaint(ANA, { complaintSubType: 'OnAccountSuppressionList' }), 'spam dropped'],
      [complaint(ANA, { complaintFeedbackType: 'not-spam' }), undefined],
      [{ delivery: { recipients: [ANA] } }, 'delivered'],
      [{ reject: { reason: 'Bad content' } }, 'blocked'],
      [{ deliveryDelay: { delayType: 'MailboxFull' } }, undefined],
      [{ open: {} }, undefined],
    ];
    for (const [event, expected] of cases) {
      const [found] = await parse(
        snsMessage({ mail: { messageId: 'm', destination: [ANA] }, ...event }),
      );
      const words = found && [
        found.type,
        found.isSoftBounce && 'soft',
        found.wasDropped && 'dropped',
      ];
      expect(words?.filter(Boolean).join(' '), JSON.stringify(event)).toBe(expected);
    }
  });
});

test("Baton tracks SES's mail itself, and its bounces and complaints count once", async () => {
  const mock = closing(await startSes());
  const shop = await mailingThrough('ses', mock.settings, [ANA, BEN]);
  await shop.send();
  const [ana, ben] = [ANA, BEN].map((to) =>
    mock.mails.find(({ destination }) => destination[0] === to),
  );
  expect(ana.html).toMatch(/\/links\/click\/.*\/links\/open\//s);

  const bounced = { ...EVENT, mail: { messageId: ana.id, destination: [ANA], tags: ana.tags } };
  const headers = ben.headers.map(({ key, value }) => ({ name: key, value }));
  const complained = {
    ...complaint(BEN),
    mail: { messageId: ben.id, destination: [BEN], headers },
  };
  expect(await shop.post({ ...snsMessage(bounced), Signature: 'AAAA' })).toMatchObject({
    status: 401,
  });
  expect(await shop.isMailable(ANA)).toBe(true);
  for (const accepted of [1, 0]) {
    expect(await shop.post(snsMessage(bounced))).toEqual({ status: 200, accepted });
    expect(await shop.post(snsMessage(complained))).toEqual({ status: 200, accepted });
  }

  expect([await shop.isMailable(ANA), await shop.isMailable(BEN)]).toEqual([false, false]);
  expect(await shop.activityOf(BEN)).toMatchObject([{ name: 'spam' }]);
  expect(await shop.results()).toMatchObject({
    sent: 2,
    bounces: 1,
    complaints: 1,
    unsubscribes: 0,
  });
});
