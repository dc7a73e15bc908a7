import { describe, expect, test } from 'vitest';
import { smtp } from '../../src/providers/smtp/smtp.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { closing, contextFor, failureOf, member, message } from './harness.ts';

const PLAIN = { subject: 'Hi', text: 'Hello' };

function mail(context, email, content: any = PLAIN, more = {}) {
  const to = member('ana', { identifiers: { email } });
  return smtp.send.deliver(context, message(content, { to, ...more }));
}

describe.runIf(hasMailpit)(`a real mail server (${NEEDS_MAILPIT})`, () => {
  test('takes HTML and text, one-click unsubscribe, and one Message-ID on every try', async () => {
    const context = contextFor({ ...mailpitSettings(), fromName: 'Blåbær & Co' });
    const address = freshAddress();
    const unsubscribeUrl = `https://example.com/links/unsubscribe/${'t'.repeat(150)}`;
    const content = {
      subject: 'Hei på deg',
      html: '<p>See <a href="https://example.com/a">this</a></p>',
    };

    await expect(smtp.connection.test(context)).resolves.toMatch(/accepted/);
    const sent = await mail(context, address, content, { unsubscribeUrl });
    await mail(context, address, content, { unsubscribeUrl });
    await mail(context, address, content, { id: 'send-2' });

    const mails = await mailsTo(address);
    const first = mails.find(({ MessageID }) => `<${MessageID}>` === sent.externalId);
    expect(sent.reply).toMatch(/^250/);
    expect(first).toMatchObject({
      Subject: 'Hei på deg',
      From: { Name: 'Blåbær & Co', Address: 'shop@example.com' },
      HTML: expect.stringContaining(content.html),
      Text: expect.stringContaining('See this [https://example.com/a]'),
      headers: {
        'List-Unsubscribe': [`<${unsubscribeUrl}>`],
        'List-Unsubscribe-Post': ['List-Unsubscribe=One-Click'],
      },
    });
    expect(mails).toHaveLength(3);
    expect(new Set(mails.map(({ MessageID }) => MessageID)).size).toBe(2);
  });

  test.each([
    ['short lines', 'Hello\n.\n..and more'],
    ['long lines', `${'Blåbær = 5 kr. '.repeat(200)}\n.\nEnd 🎉`],
    ['another script', `${'Здравствуйте, 世界! '.repeat(200)}\n.\nКонец`],
  ])('a body of %s arrives as it was written', async (_, text) => {
    const context = contextFor(mailpitSettings());
    const [both, textOnly] = [freshAddress(), freshAddress()];
    const subject = text.slice(0, 5);
    await mail(context, both, { subject, text, html: `<pre>${text}</pre>` });
    await mail(context, textOnly, { subject, text, replyTo: 'help@example.com' });

    const read = (body) => body.replaceAll('\r\n', '\n').trimEnd();
    const [[first], [second]] = [await mailsTo(both), await mailsTo(textOnly)];
    expect([first.Text, first.HTML].map(read)).toEqual([text, `<pre>${text}</pre>`]);
    expect([second.Text, second.HTML].map(read)).toEqual([text, '']);
    expect(second).toMatchObject({ Subject: subject, ReplyTo: [{ Address: 'help@example.com' }] });
  });

  test('no text adds a header or a recipient', async () => {
    const context = contextFor(mailpitSettings());
    const [address, other] = [freshAddress(), freshAddress('eve')];
    const extra = `\r\nBcc: ${other}`;

    const content = { ...PLAIN, subject: `Hi${extra}`, fromName: `Shop" <${other}>${extra}` };
    await mail(context, address, content, { unsubscribeUrl: `https://example.com/${extra}` });
    await failureOf(mail(context, `${address}, ${other}`));
    await failureOf(mail(context, address, { ...PLAIN, replyTo: `help@example.com${extra}` }));

    expect(await mailsTo(address)).toMatchObject([
      { Subject: `Hi Bcc: ${other}`, From: { Address: 'shop@example.com' }, Bcc: [] },
    ]);
    expect(await mailsTo(other)).toEqual([]);
  });

  test('signs in', async () => {
    const login = { user: 'shop', password: 'made-up', security: 'none' };
    const address = freshAddress();

    await mail(contextFor({ ...mailpitSettings(), ...login }), address);
    expect(await mailsTo(address)).toMatchObject([{ Username: 'shop' }]);
  });
});

const GONE = { addressGone: true, retryable: false };
const REFUSED = { addressGone: false, ofMessage: true, retryable: false };
const DEFERRED = { addressGone: false, ofMessage: true, retryable: true };
const ACCOUNT = { addressGone: false, ofMessage: false, retryable: true };

test.each([
  ['RCPT', '550 5.1.1 <sender@example.com>: no such user', GONE],
  ['RCPT', '550 No such mailbox', GONE],
  ['RCPT', '550 5.1.1 Recipient address rejected: User unknown in relay recipient table', GONE],
  ['RCPT', '550 5.1.10 RESOLVER.ADR.RecipientNotFound', GONE],
  ['RCPT', '550 5.1.2 Recipient address rejected: Domain not found', GONE],
  ['RCPT', '550-5.2.1 The email account that you tried\r\n550 5.2.1 to reach is disabled', GONE],
  ['RCPT', '553 5.3.0 <sender@example.com>... No such user here', GONE],
  ['RCPT', '550 The account <sender@example.com> does not exist', GONE],
  ['.', "554 delivery error: This user doesn't have a yahoo.com account", GONE],

  ['RCPT', '550 Requested action not taken: mailbox unavailable', REFUSED],
  ['RCPT', '550 Refused at 5.1.1.20', REFUSED],
  ['RCPT', '550 5.7.1 Recipient address rejected: Access denied', REFUSED],
  ['RCPT', '554 5.7.1 Relay access denied', REFUSED],
  ['RCPT', '552 5.2.2 Mailbox full', REFUSED],
  ['RCPT', '552 5.2.2 Quota exceeded', REFUSED],
  ['RCPT', '550 5.2.1 The user you are trying to contact is receiving mail at a rate', REFUSED],
  ['RCPT', '550 5.7.1 Sender blocked by recipient', REFUSED],
  ['RCPT', '550 5.7.1 Sender may not write to this recipient', REFUSED],
  ['RCPT', '550 Recipient is on the blacklist', REFUSED],
  ['.', '554 5.7.1 Message rejected as spam', REFUSED],
  ['.', '552 5.3.4 Message size limit exceeded', REFUSED],
  ['RCPT', '450 4.2.0 <sender@example.com>: greylisted', DEFERRED],
  ['RCPT', '450 4.1.1 User unknown', DEFERRED],

  ['RCPT', '550 Daily sending limit exceeded', ACCOUNT],
  ['RCPT', '550 Your IP address is blacklisted', ACCOUNT],
  ['RCPT', '554 5.7.1 Service unavailable; Client host [192.0.2.1] blocked using zen', ACCOUNT],
  ['RCPT', '554 5.7.1 Recipient address rejected: You have exceeded your quota', ACCOUNT],
  ['RCPT', '550 5.1.1 Sender address rejected: User unknown in local recipient table', ACCOUNT],
  ['RCPT', '550 5.2.255 Sender throttled due to continuous invalid recipients errors', ACCOUNT],
  ['RCPT', '530 Authentication required', ACCOUNT],
  ['MAIL', '550 No such user', ACCOUNT],
  ['.', '454 Throttling failure: Maximum sending rate exceeded', ACCOUNT],
  ['.', '550 5.4.5 Try tomorrow', ACCOUNT],
  ['.', '554 Message rejected: Email address is not verified', ACCOUNT],
  ['.', '554 5.2.2 mailbox full; STOREDRV.Submission.Exception', ACCOUNT],
])('%s answered "%s"', async (command, answer, facts) => {
  const server = closing(await startRefusingSmtp({ [command]: answer }));
  const failure = await failureOf(mail(contextFor(server.settings), 'sender@example.com'));

  expect(failure).toMatchObject(facts);
  expect(failure.message).toContain(answer.slice(0, 3));
  expect(failure.message).not.toContain('@');
});

test.each([
  ['MAIL', '553 Not yours', 'The mail server refused the from address: 553 Not yours'],
  ['RCPT', '550 No such user', 'The mail server refused the recipient: 550 No such user'],
  ['.', '554 Spam', 'The mail server refused the message: 554 Spam'],
  ['AUTH', '535 Wrong', 'The mail server refused the sign-in: 535 Wrong'],
  ['RCPT', 'HANG UP', 'The mail server closed the connection.'],
])('%s answered "%s" is told in plain words', async (command, answer, words) => {
  const answers = { EHLO: '250-hello\r\n250 AUTH PLAIN', AUTH: '235 ok', [command]: answer };
  const server = closing(await startRefusingSmtp(answers));
  const context = contextFor({ ...server.settings, security: 'none', user: 'u1', password: 'p1' });
  expect((await failureOf(mail(context, 'ana@example.com'))).message).toBe(words);
});

test('TLS on a port without it names the setting at fault', async () => {
  const server = closing(await startRefusingSmtp({}));
  const context = contextFor({ ...server.settings, security: 'tls' });
  const failure = await failureOf(smtp.connection.test(context));
  expect(failure.message).toMatch(/could not be encrypted: .* Check the port and the encryption/);
});

test.each([
  ['https://baton.shop.example:8443/app', 'baton.shop.example'],
  ['http://127.0.0.1:4000', 'example.com'],
  ['http://baton:4000', 'example.com'],
])('at %s, Baton greets as %s', async (publicUrl, name) => {
  const server = closing(await startRefusingSmtp({}));
  await smtp.connection.test({ ...contextFor(server.settings), publicUrl });
  expect(server.greetings).toEqual([`EHLO ${name}`]);
});

test('a password is not sent without TLS unless that was chosen', async () => {
  const answers = { EHLO: '250-hello\r\n250 AUTH PLAIN', STARTTLS: '502 no' };
  const server = closing(await startRefusingSmtp(answers));

  await failureOf(
    smtp.connection.test(contextFor({ ...server.settings, user: 'a', password: 'b' })),
  );
  expect(server.commands).toContain('EHLO');
  expect(server.commands).not.toContain('AUTH');
});

test('a silent server times out, and a private one is not reached', async () => {
  const server = closing(await startRefusingSmtp({ EHLO: null }));

  const guarded = await failureOf(
    smtp.connection.test(contextFor(server.settings, { allowPrivate: false })),
  );
  expect(guarded.message).toMatch(/private/);
  expect(server.commands).toEqual([]);

  const silent = await failureOf(
    smtp.connection.test(contextFor(server.settings, { timeoutMs: 50 })),
  );
  expect(silent).toMatchObject({
    retryable: true,
    message: expect.stringMatching(/did not answer/),
  });
});
