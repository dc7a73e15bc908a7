import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import {
  createTransport,
  type NodemailerError,
  type SMTPSentMessageInfo,
  type Transporter,
} from 'nodemailer';
import { z } from 'zod';
import { senderFields } from '../mail.ts';
import { deadline } from '../network/deadline.ts';
import type { ProviderContext } from '../provider.ts';
import { inDoubt, ProviderError, passingFailure } from '../provider-error.ts';
import { redact } from '../redact.ts';
import { secret, textField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';
import { codesOf, culpritOf } from './refusals.ts';

export const connectionSettings = z
  .strictObject({
    host: textField('Host').refine(
      (host) => isIP(host) !== 0 || /^[\w.-]+$/.test(host),
      'This must be a host name or an IP address, without a port.',
    ),
    port: z.int().min(1).max(65_535).default(587).meta({ title: 'Port' }),
    security: z.enum(['auto', 'starttls', 'tls', 'none']).default('auto').meta({
      title: 'Encryption',
      description: 'Auto uses TLS on port 465, else STARTTLS, and sends no password without it.',
    }),
    user: textField('User name').optional(),
    password: secret(z.string().min(1).optional().meta({ title: 'Password' })),
    ...senderFields,
  })
  .refine(({ user, password }) => Boolean(user) === Boolean(password), {
    path: ['password'],
    message: 'Give both a user name and a password, or neither.',
  });

type Settings = z.infer<typeof connectionSettings>;

/** Runs `work` over one guarded connection, within the network's time limit. */
export async function withTransport<T>(
  context: ProviderContext,
  work: (transport: Transporter<SMTPSentMessageInfo>) => Promise<T>,
): Promise<T> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const { host, port, user, password } = settings;

  const connection = await context.network.connect(host, port, context.signal);
  const { signal, race, release } = deadline(host, context.network.timeoutMs, context.signal);
  let hasGoneOut = false;
  try {
    signal.throwIfAborted();
    const transport = createTransport({
      host,
      port,
      connection,
      name: greetingName(context, settings),
      ...encryptionOf(settings),
      auth: user ? { user, pass: password } : undefined,
      disableFileAccess: true,
      disableUrlAccess: true,
      logger: onMessageWritten(() => {
        hasGoneOut = true;
      }),
    });
    return await race(work(transport));
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const failure = error instanceof ProviderError ? error : smtpFailure(error, password);
    const isAnswer = 'responseCode' in error && error.responseCode !== undefined;
    throw hasGoneOut && !isAnswer ? inDoubt(failure) : failure;
  } finally {
    release();
    connection.destroy();
  }
}

/** Nodemailer tells only its logger that the end of a message has been written. */
function onMessageWritten(listener: () => void) {
  const ignore = () => {};
  const info = (entry: { tnx?: string }) => entry.tnx === 'message' && listener();
  return { trace: ignore, debug: ignore, info, warn: ignore, error: ignore, fatal: ignore };
}

function encryptionOf({ security, port, password }: Settings) {
  const isAuto = security === 'auto';
  const secure = security === 'tls' || (isAuto && port === 465);
  return {
    secure,
    requireTLS: !secure && (security === 'starttls' || (isAuto && password !== undefined)),
    ignoreTLS: security === 'none',
  };
}

/** A relay may refuse an address or a name with no dot, which is all that a container has. */
function greetingName({ publicUrl = '' }: ProviderContext, { from }: Settings): string | undefined {
  const host = URL.parse(publicUrl)?.hostname ?? '';
  const domain = host.includes('.') && isIP(host) === 0 ? host : from?.split('@')[1];
  return domain && domainToASCII(domain);
}

function smtpFailure(error: NodemailerError, password: string | undefined): ProviderError {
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
