// What Baton is to do about an error of nodemailer's.
import type { NodemailerError } from 'nodemailer';
import { ProviderError, passingFailure } from '../provider-error.ts';
import { redact } from '../redact.ts';
import { codesOf, culpritOf, isSoftBounce } from './refusals.ts';

const SESSION_LIMIT = /^421|\b(this|per|one|single|same) (smtp )?(session|connection)\b/i;

/** Whether a new session might take a mail that a used one failed to. */
export function mayBeOfSession({ command, response }: NodemailerError): boolean {
  return !response || command === 'MAIL FROM' || SESSION_LIMIT.test(response);
}

/** By the first word of the command that was refused. */
const REFUSED: Partial<Record<string, string>> = {
  AUTH: 'the sign-in',
  STARTTLS: 'to encrypt the connection',
  MAIL: 'the from address',
  RCPT: 'the recipient',
  DATA: 'the message',
};

/** What went wrong, and then the server's own reply, or else the system's words. */
function wordsFor({ code, command = '', response, message }: NodemailerError, password?: string) {
  const quoted = redact(response || message, [password]);
  if (response && /^[45]\d\d/.test(response)) {
    return `The mail server refused ${REFUSED[command.split(' ')[0] ?? ''] ?? 'the connection'}: ${quoted}`;
  }
  if (code === 'ETLS' || /\b(ssl|tls|certificate)/i.test(message)) {
    const cause = /wrong version number|packet length too long/.test(message)
      ? 'it does not use TLS on this port'
      : quoted.replace('Error initiating TLS - ', '');
    return `The connection to the mail server could not be encrypted: ${cause}. Check the port and the encryption.`;
  }
  if (response) return `The mail server gave an answer that Baton did not expect: ${quoted}`;
  if (code === 'ECONNECTION') return 'The mail server closed the connection.';
  return `The connection to the mail server failed: ${quoted}`;
}

/** The final refusal that a failure's words quote. Earlier releases kept nodemailer's wording. */
export function refusalQuotedIn(words: string): string | undefined {
  return /^The mail server (?:refused [^:]*|failed: .*?): (5\d\d\b.*)$/.exec(words)?.[1];
}

export function smtpFailure(error: NodemailerError, password: string | undefined): ProviderError {
  const { permanent = false, command, response } = error;
  const words = wordsFor(error, password);
  const isAboutMail = command === 'RCPT TO' || command === 'DATA';
  if (!response || !(isAboutMail || command === 'MAIL FROM')) {
    return new ProviderError(words, { retryable: !permanent });
  }

  const reply = redact(response);
  switch (isAboutMail ? culpritOf(reply) : 'account') {
    case 'account':
      // A quota or a block is lifted at the server, whatever the code says.
      return passingFailure(words);
    case 'mailbox':
      return new ProviderError(words, { retryable: false, ofMessage: true, addressGone: true });
    case 'message':
      return new ProviderError(words, {
        retryable: !permanent,
        ofMessage: true,
        isSoftBounce: isSoftBounce(reply),
        codes: codesOf(reply),
      });
  }
}
