// A mail as it goes over SMTP. Nodemailer's composer makes the same through a chain of streams, which
// takes longer, and many turns of an event loop that may be busy.
import * as base64 from 'nodemailer/lib/base64';
import MimeNode from 'nodemailer/lib/mime-node';
import * as quotedPrintable from 'nodemailer/lib/qp';
import type { Instant } from '../../domain/common/time.ts';
import type { Mail } from '../mail.ts';

const LINE_LENGTH = 76;

export interface MimeMail {
  readonly envelope: ReturnType<MimeNode['getEnvelope']>;
  readonly source: Buffer;
}

export function toMime(mail: Mail, messageId: string, date: Instant): MimeMail {
  const root = bodyOf(mail);
  for (const [name, value] of Object.entries(mail.headers)) {
    // Left unfolded: some mailbox providers cannot read an unsubscribe link that is not.
    root.setHeader(name, { prepared: true, value });
  }
  root.setHeader('From', { name: mail.fromName ?? '', address: mail.from });
  root.setHeader('To', { name: '', address: mail.to });
  if (mail.replyTo) root.setHeader('Reply-To', { name: '', address: mail.replyTo });
  root.setHeader('Subject', mail.subject);
  root.setHeader('Message-ID', messageId);
  root.setHeader('Date', new Date(date));

  return { envelope: root.getEnvelope(), source: Buffer.from(sourceOf(root)) };
}

function bodyOf({ text, html }: Mail): MimeNode {
  if (!html) return partOf('text/plain', text);
  if (!text) return partOf('text/html', html);

  const root = new MimeNode('multipart/alternative');
  root.appendChild(partOf('text/plain', text));
  root.appendChild(partOf('text/html', html));
  return root;
}

function partOf(type: string, content: string): MimeNode {
  // Left to choose, nodemailer looks at every character. Base64 is shorter for text that is not Latin.
  const textEncoding = Buffer.byteLength(content) > 1.5 * content.length ? 'B' : 'Q';
  return new MimeNode(`${type}; charset=utf-8`, { textEncoding }).setContent(content);
}

function sourceOf(node: MimeNode): string {
  // This also chooses the boundary.
  const head = `${node.buildHeaders()}\r\n\r\n`;
  if (!node.multipart) return head + encoded(node);

  const parts = node.childNodes.map((child) => `--${node.boundary}\r\n${sourceOf(child)}\r\n`);
  return `${head}${parts.join('')}--${node.boundary}--\r\n`;
}

function encoded(node: MimeNode): string {
  const content = String(node.content ?? '');
  switch (node.getHeader('Content-Transfer-Encoding')) {
    case 'quoted-printable':
      return quotedPrintable.wrap(quotedPrintable.encode(content), LINE_LENGTH);
    case 'base64':
      return base64.wrap(base64.encode(content), LINE_LENGTH);
    default:
      return content;
  }
}
