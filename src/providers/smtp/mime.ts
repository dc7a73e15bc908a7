// A mail as it goes over SMTP. Nodemailer encodes each header. Its composer would join them
// through a tree of nodes and a chain of streams, which takes several times as long.
import * as base64 from 'nodemailer/lib/base64';
import { encodeWord, foldLines } from 'nodemailer/lib/mime-funcs';
import MimeNode from 'nodemailer/lib/mime-node';
import type { Instant } from '../../domain/common/time.ts';
import type { Mail } from '../mail.ts';
import { toQuotedPrintable } from './quoted-printable.ts';

const LINE_LENGTH = 76;
/** A server refuses a line of over 998 bytes, and a header folds only at a space. */
const WORD_LENGTH_MAX = 900;
const ENCODED_WORD_LENGTH = 52;
const encoder = new MimeNode();

export interface MimeMail {
  readonly messageId: string;
  readonly envelope: { readonly from: string; readonly to: string[] };
  /** It has no bare CR or LF and no line that starts with a dot, and lacks its last CRLF. */
  readonly source: Buffer;
}

/** `id` is made of letters and digits. */
export function toMime(mail: Mail, id: string, date: Instant): MimeMail {
  const from = mailbox(mail.from, mail.fromName);
  const to = mailbox(mail.to);
  const envelope = { from: addressIn(from), to: [addressIn(to)] };
  const messageId = `<${id}@${envelope.from.split('@')[1]}>`;
  const folded = Object.entries({
    From: from,
    To: to,
    'Reply-To': mail.replyTo && mailbox(mail.replyTo),
    Subject: subjectOf(mail),
  }).map(([name, value]) => value && foldLines(`${name}: ${value}`, LINE_LENGTH));

  const lines = [
    // Left unfolded: some mailbox providers cannot read an unsubscribe link that is not.
    ...Object.entries(mail.headers).map(([name, value]) => `${name}: ${value}`),
    ...folded.filter(Boolean),
    `Message-ID: ${messageId}`,
    `Date: ${new Date(date).toUTCString().replace('GMT', '+0000')}`,
    'MIME-Version: 1.0',
    bodyOf(mail, id),
  ];
  const source = lines.join('\r\n');
  return {
    messageId,
    envelope,
    source: Buffer.from(source.endsWith('\r\n') ? source.slice(0, -2) : source),
  };
}

function subjectOf({ subject }: Mail): string {
  return subject.split(' ').some(({ length }) => length > WORD_LENGTH_MAX)
    ? encodeWord(subject, 'B', ENCODED_WORD_LENGTH)
    : encoder.encodeHeaderValue('Subject', subject);
}

function mailbox(address: string, name = ''): string {
  return encoder.encodeHeaderValue('To', { name, address });
}

function addressIn(encodedMailbox: string): string {
  return /<([^<>]*)>$/.exec(encodedMailbox)?.[1] ?? encodedMailbox;
}

function bodyOf({ text, html }: Mail, id: string): string {
  if (!html) return partOf('text/plain', text);
  if (!text) return partOf('text/html', html);

  // Neither encoding can give "=_", so no part holds the boundary.
  const boundary = `=_${id}`;
  return [
    `Content-Type: multipart/alternative;\r\n boundary="${boundary}"\r\n`,
    `--${boundary}\r\n${partOf('text/plain', text)}`,
    `--${boundary}\r\n${partOf('text/html', html)}`,
    `--${boundary}--\r\n`,
  ].join('\r\n');
}

function partOf(type: string, content: string): string {
  // Base64 is shorter for text that is not Latin.
  const [name, body] =
    Buffer.byteLength(content) > 1.5 * content.length
      ? ['base64', base64.wrap(base64.encode(content), LINE_LENGTH)]
      : ['quoted-printable', toQuotedPrintable(content)];
  return `Content-Type: ${type}; charset=utf-8\r\nContent-Transfer-Encoding: ${name}\r\n\r\n${body}`;
}
