import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { z } from 'zod';
import { senderFields } from '../mail.ts';
import { secret, textField } from '../setting-fields.ts';
import { dkimFields } from './dkim-key.ts';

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
    ...dkimFields,
  })
  .refine(({ user, password }) => Boolean(user) === Boolean(password), {
    path: ['password'],
    message: 'Give both a user name and a password, or neither.',
  });

type Settings = z.infer<typeof connectionSettings>;

/** All that a session is opened with. Mails share sessions only where this is equal. */
export type Server = ReturnType<typeof serverOf>;

export function serverOf(settings: Settings, publicUrl: string | undefined) {
  const { host, port, user, password } = settings;
  const name = greetingName(publicUrl, settings);
  return { host, port, user, password, name, ...encryptionOf(settings) };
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
function greetingName(publicUrl: string | undefined, { from }: Settings): string | undefined {
  const host = URL.parse(publicUrl ?? '')?.hostname ?? '';
  const domain = host.includes('.') && isIP(host) === 0 ? host : from?.split('@')[1];
  return domain && domainToASCII(domain);
}
