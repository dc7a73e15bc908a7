import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { expect, test } from 'vitest';
import { toMime } from '../../src/providers/smtp/mime.ts';
import { toQuotedPrintable } from '../../src/providers/smtp/quoted-printable.ts';

const pieces = ['.', '\r', '\n', '\r\n.\r\n', ' ', '\t', '=', '\0', 'é', '🎉', 'a'.repeat(35), 'b'];
const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 60, size: 'max' });
const SEEDED = { seed: 1, numRuns: 500 };

test('quoted-printable keeps the text, in short lines that end in no space', () => {
  const isKept = (given: string) => {
    const encoded = toQuotedPrintable(given);
    for (const line of encoded.split('\r\n')) expect(line).toMatch(/^([\t -~]{0,75}[!-~])?$/);
    const decoded = decodeURIComponent(encoded.replaceAll('=\r\n', '').replaceAll('=', '%'));
    expect(decoded).toBe(given.replace(/\r\n|\r|\n/g, '\r\n'));
  };
  fc.assert(fc.property(text, isKept), SEEDED);
});

test('no text can end a mail early, since its source goes out unescaped', () => {
  const isSafe = (subject: string, fromName: string, plain: string, html: string) => {
    const addresses = { to: 'ana@example.com', from: 'shop@example.com', replyTo: undefined };
    const mail = { ...addresses, subject, fromName, text: plain, html, headers: {} };
    expect(String(toMime(mail, 'id', 0).source)).not.toMatch(/\r(?!\n)|(?<!\r)\n|\n\./);
  };
  fc.assert(fc.property(text, text, text, text, isSafe), SEEDED);
});

test('the headers are ASCII for a sender with an international domain', () => {
  const addresses = { to: 'ana@example.com', from: 'shop@bücher.example', replyTo: undefined };
  const mail = { ...addresses, subject: 'Hi', fromName: '', text: 'Hi', html: '', headers: {} };
  const { messageId, source } = toMime(mail, 'id', 0);
  expect(messageId).toBe('<id@xn--bcher-kva.example>');
  expect(String(source)).toMatch(/^\p{ASCII}+$/u);
});

test('a subject of one long word stays whole, in lines that a mail server takes', async () => {
  const addresses = { to: 'ana@example.com', from: 'shop@example.com', replyTo: undefined };
  const subject = `Hello ${'a'.repeat(1_000)}`;
  const mail = { ...addresses, subject, fromName: '', text: 'Hi', html: '', headers: {} };
  const { source } = toMime(mail, 'id', 0);
  expect(String(source)).not.toMatch(/^.{999}/m);
  expect((await PostalMime.parse(source)).subject).toBe(subject);
});
