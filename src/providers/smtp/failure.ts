// What Baton is to do about an error of nodemailer's.
import type { NodemailerError } from 'nodemailer';
import { ProviderError, passingFailure } from '../provider-error.ts';
import { redact } from '../redact.ts';
import { codesOf, culpritOf } from './refusals.ts';

const SESSION_LIMIT = /^421|\b(this|per|one|single|same) (smtp )?(session|connection)\b/i;

/** Whether a new session might take a mail that a used one failed to. */
export function mayBeOfSession({ command, response }: NodemailerError): boolean {
  return !response || command === 'MAIL FROM' || SESSION_LIMIT.test(response);
}

export function smtpFailure(error: NodemailerError, password: string | undefined): ProviderError {
  const { permanent = false, command, response, message } = error;
  const words = `The mail server failed: ${redact(message, [password])}`;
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
        codes: codesOf(reply),
      });
  }
}
