// Mail that comes back, laid out as each server does. `original` is the mail that it is about.

const headersOf = (original: string) => original.split(/\r?\n\r?\n/)[0];

function multipart(headers: string, type: string, parts: [string, string][]): string {
  const body = parts.map(([own, text]) => `--B/1\nContent-Type: ${own}\n\n${text}\n`).join('\n');
  return `${headers}\nMIME-Version: 1.0\nContent-Type: multipart/${type};\n\tboundary="B/1"\n\n${body}\n--B/1--\n`;
}

const DELIVERY = 'report; report-type=delivery-status';

export function postfix(original: string, to: string, fields: object = {}): string {
  const recipient = Object.entries({
    'Final-Recipient': `rfc822; ${to}`,
    'Original-Recipient': `rfc822;${to}`,
    Action: 'failed',
    Status: '5.1.1',
    'Remote-MTA': 'dns; mx.example.com',
    'Diagnostic-Code': `smtp; 550 5.1.1 <${to}>: Recipient address\n    rejected: User unknown in virtual mailbox table`,
    ...fields,
  }).map(([name, value]) => `${name}: ${value}`);
  return multipart(
    // A pipe from a mail server starts with this line, which is no header.
    `From MAILER-DAEMON  Mon Mar  1 12:00:05 2027
Return-Path: <>
From: MAILER-DAEMON@relay.example.com (Mail Delivery System)
Subject: Undelivered Mail Returned to Sender
Auto-Submitted: auto-replied`,
    DELIVERY,
    [
      ['text/plain; charset=us-ascii', 'This is the mail system at host relay.example.com.'],
      [
        'message/delivery-status',
        `Reporting-MTA: dns; relay.example.com\nX-Postfix-Queue-ID: 4Xk\nX-Postfix-Sender: rfc822; shop@example.com\n\n${recipient.join('\n')}`,
      ],
      ['message/rfc822', original],
    ],
  );
}

export const full = (status = '5.2.2') => ({
  Status: status,
  'Diagnostic-Code': `smtp; ${status[0]}52-${status} The recipient's inbox is out of storage\n ${status[0]}52 ${status} space.`,
});

const eximHeaders = (to: string) => `X-Failed-Recipients: ${to}
Auto-Submitted: auto-replied
From: Mail Delivery System <Mailer-Daemon@relay.example.com>
Subject: Mail delivery failed: returning message to sender`;

const eximNotice = (
  to: string,
  reason: string,
) => `This message was created automatically by mail delivery software.

A message that you sent could not be delivered to one or more of its
recipients. This is a permanent error. The following address(es) failed:

  ${to}
    ${reason}
`;

/** Its status is always 5.0.0, and a reason of its own is only in the text. */
export function exim(original: string, to: string, reason: string): string {
  return multipart(eximHeaders(to), DELIVERY, [
    ['text/plain; charset=us-ascii', eximNotice(to, reason)],
    [
      'message/delivery-status',
      `Reporting-MTA: dns; relay.example.com\n\nAction: failed\nFinal-Recipient: rfc822;${to}\nStatus: 5.0.0`,
    ],
    ['message/rfc822', original],
  ]);
}

export function oldExim(original: string, to: string): string {
  const reason = `SMTP error from remote mail server after RCPT TO:<${to}>:\n    host mx.example.com [192.0.2.7]: 550 No Such User Here`;
  return `${eximHeaders(to)}\n\n${eximNotice(to, reason)}\n------ This is a copy of the message, including all the headers. ------\n\n${original}`;
}

export function gmail(original: string, to: string): string {
  const related =
    '--r\nContent-Type: text/plain\n\n** Address not found **\n--r\nContent-Type: image/png\nContent-Transfer-Encoding: base64\n\niVBORw0KGgo=\n--r--';
  return multipart(
    `From: Mail Delivery Subsystem <mailer-daemon@googlemail.com>\nSubject: Delivery Status Notification (Failure)\nX-Failed-Recipients: ${to}`,
    DELIVERY,
    [
      ['multipart/related; boundary="r"', related],
      [
        'message/delivery-status',
        `Reporting-MTA: dns; googlemail.com
X-Original-Message-ID: <1@example.com>

Final-Recipient: rfc822; ${to}
Action: failed
Status: 5.1.1
Diagnostic-Code: smtp; 550-5.1.1 The email account that you tried to reach does not exist. Please try
 550-5.1.1 double-checking the recipient's email address for typos or
 550 5.1.1 unnecessary spaces. https://support.google.com/mail/?p=NoSuchUser k15sor1068.14 - gsmtp`,
      ],
      ['text/rfc822-headers\nContent-Transfer-Encoding: base64', btoa(headersOf(original))],
    ],
  );
}

export function microsoft(original: string, to: string): string {
  return multipart('From: <postmaster@contoso.example>\nSubject: Undeliverable: Sale', DELIVERY, [
    ['text/html; charset=us-ascii', `<p>Your message to ${to} couldn't be delivered.</p>`],
    [
      'message/delivery-status',
      `Reporting-MTA: dns;AM0PR01MB0001.eurprd01.prod.outlook.com

Original-Recipient: rfc822;${to}
Final-Recipient: rfc822;${to.toUpperCase()}
Action: failed
Status: 5.1.10
Diagnostic-Code: smtp;550 5.1.10 RESOLVER.ADR.RecipientNotFound; Recipient ${to} not found by SMTP address lookup
X-Display-Name: Ana`,
    ],
    [
      'message/rfc822',
      original.replace(/^(X-Baton-Report:) /m, (name) => `${name.toLowerCase()}\n `),
    ],
  ]).replaceAll(/\r?\n/g, '\r\n');
}

export function complaint(original: string, type = 'abuse'): string {
  return multipart(
    'From: feedback@mailbox.example\nSubject: FW: Sale',
    'report; report-type=feedback-report',
    [
      ['text/plain', 'This is an email abuse report.'],
      [
        'message/feedback-report',
        `Feedback-Type: ${type}\nVersion: 1\nOriginal-Rcpt-To: redacted@mailbox.example`,
      ],
      ['message/rfc822\nContent-Disposition: inline', original],
    ],
  );
}

export function junkReport(original: string, to: string): string {
  return multipart(
    'From: staff@hotmail.com\nSubject: complaint about message from 192.0.2.1',
    'mixed',
    [
      [
        'message/rfc822\nContent-Disposition: inline',
        `X-HmXmrOriginalRecipient: <${to}>\n${original}`,
      ],
    ],
  );
}

export function autoReply(original: string, to: string): string {
  return multipart(`From: ${to}\nAuto-Submitted: auto-replied\nSubject: Out of office`, 'mixed', [
    ['text/plain', 'I have left, and this mailbox no longer exists. 550 5.1.1'],
    ['message/rfc822', original],
  ]);
}
