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

test.each([
  ['RCPT', '550 5.1.1 <sender@example.com>: no such user', false, true],
  ['RCPT', '550 No such mailbox', false, true],
  ['RCPT', '450 4.2.0 <sender@example.com>: greylisted', true, false],
  ['RCPT', '554 5.7.1 Relay access denied', false, false],
  ['RCPT', '530 Authentication required', false, false],
  ['RCPT', '552 5.2.2 Mailbox full', false, false],
  ['MAIL', '550 No such user', false, false],
])('%s answered "%s"', async (command, answer, retryable, addressGone) => {
  const server = closing(await startRefusingSmtp({ [command]: answer }));
  const failure = await failureOf(mail(contextFor(server.settings), 'sender@example.com'));

  expect(failure).toMatchObject({ retryable, addressGone });
  expect(failure.message).toContain(answer.slice(0, 3));
  expect(failure.message).not.toContain('@');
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
