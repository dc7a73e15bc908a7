import { createPublicKey, type KeyObject } from 'node:crypto';
import { type ZodType, z } from 'zod';
import { type Instant, SECOND_MS } from '../../domain/common/time.ts';
import { senderFields } from '../mail.ts';
import { Api, throughPages } from '../network/api.ts';
import type { HttpReply } from '../network/network.ts';
import { parseJson, usableWait } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { baseUrlField, secret, textField, tokenField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

export const connectionSettings = z.strictObject({
  apiKey: secret(tokenField('API key')),
  baseUrl: baseUrlField.default('https://api.sendgrid.com'),
  ...senderFields,
  webhookKey: textField('Event webhook verification key', 'Needed to take in opens and bounces.')
    .refine(verificationKey, 'This must be the base64 public key that SendGrid shows.')
    .optional(),
});

const problem = z.object({ message: z.string(), field: z.string().nullish() });
const problems = z.union([
  z.object({ errors: z.array(problem) }).transform(({ errors }) => errors),
  problem.transform((only) => [only]),
]);

export function sendgridApi(context: ProviderContext): Api {
  const { apiKey, baseUrl } = readAs(connectionSettings, context.settings, 'connection');
  return new Api(context, {
    name: 'SendGrid',
    baseUrl,
    version: 'v3',
    headers: { authorization: `Bearer ${apiKey}` },
    secrets: [apiKey],
    explain: (reply) => ({
      words: problemsIn(reply)
        .map(({ message }) => message)
        .join('; '),
      retryAfterMs: reply.status === 429 ? untilReset(reply, context.now()) : undefined,
    }),
  });
}

export function problemsIn(reply: HttpReply) {
  return parseJson(problems, reply.text) ?? [];
}

export function everyItem<Item>(api: Api, item: ZodType<Item>, path: string) {
  const page = z.object({
    result: z.array(item).nullish(),
    _metadata: z.object({ next: z.string().nullish() }).nullish(),
  });

  return throughPages(async (token) => {
    const query = { page_size: 100, page_token: token };
    const { result, _metadata } = await api.read(page, { path, query });
    // Only the token is taken, so that the key never goes to a host that a reply names.
    const next = new URLSearchParams(_metadata?.next?.split('?')[1]).get('page_token');
    return { items: result ?? [], next };
  });
}

export function verificationKey(base64: string): KeyObject | undefined {
  try {
    const key = createPublicKey({
      key: Buffer.from(base64, 'base64'),
      format: 'der',
      type: 'spki',
    });
    return key.asymmetricKeyType === 'ec' ? key : undefined;
  } catch {
    return undefined;
  }
}

/** The header is a time in epoch seconds, not a delay. */
function untilReset({ headers }: HttpReply, now: Instant): number | undefined {
  return usableWait(Number(headers['x-ratelimit-reset']) * SECOND_MS - now);
}
