import { isIP } from 'node:net';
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
import { inDoubt, ProviderError } from '../provider-error.ts';
import { redact } from '../redact.ts';
import { secret, textField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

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

// Servers also report their own rules at RCPT. Taken for dead mailboxes, one wrong setting
// would suppress a whole audience.
const NOT_THE_MAILBOX =
  /^(50[0-4]|53\d|552)|\b5\.([3-7]\.\d|2\.[23]|1\.[78])|relay|sender|authenticat|spam|block/i;

const OF_THE_SENDER =
  /^(421|50[0-4]|53\d)|\b[45]\.(7\.\d|3\.[0-3]|1\.[78])|relay|sender|authenticat/i;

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

function smtpFailure(error: NodemailerError, password: string | undefined): ProviderError {
  const { permanent = false, command, response = '', message } = error;
  const isAboutMessage = command === 'RCPT TO' || command === 'DATA';
  return new ProviderError(`The mail server failed: ${redact(message, [password])}`, {
    retryable: !permanent,
    addressGone: permanent && command === 'RCPT TO' && !NOT_THE_MAILBOX.test(redact(response)),
    ofMessage: isAboutMessage && !OF_THE_SENDER.test(redact(response)),
  });
}
