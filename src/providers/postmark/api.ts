import { z } from 'zod';
import { senderFields } from '../mail.ts';
import { Api, type ApiDialect } from '../network/api.ts';
import type { HttpReply } from '../network/network.ts';
import { parseJson } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { baseUrlField, idField, secret, tokenField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

const PASSWORD_LENGTH_MIN = 16;

export const connectionSettings = z.strictObject({
  serverToken: secret(tokenField('Server API token')),
  ...senderFields,
  broadcastStream: idField('Stream for marketing').default('broadcast'),
  transactionalStream: idField('Stream for transactional mail').default('outbound'),
  webhookPassword: secret(
    tokenField('Webhook password', 'Make one up. Needed to take in bounces and complaints.')
      .min(PASSWORD_LENGTH_MIN, `This needs at least ${PASSWORD_LENGTH_MIN} characters.`)
      .optional(),
  ),
  baseUrl: baseUrlField.default('https://api.postmarkapp.com'),
});

export function postmarkApi(context: ProviderContext): Api {
  const { serverToken, baseUrl } = readAs(connectionSettings, context.settings, 'connection');
  return new Api(context, {
    name: 'Postmark',
    baseUrl,
    headers: { 'x-postmark-server-token': serverToken },
    secrets: [serverToken],
    explain,
  });
}

const problem = z.object({ ErrorCode: z.number(), Message: z.string() });

const INVALID_MAIL = 300;
const INACTIVE_RECIPIENT = 406;

/** Whatever Postmark refuses is a 422. Its own code says whose fault it is. */
function explain(reply: HttpReply): ReturnType<ApiDialect['explain']> {
  const { ErrorCode: code, Message: words } = parseJson(problem, reply.text) ?? {};
  if (reply.status !== 422) return { words };

  // However many come in a row, it is no trouble with the account.
  if (code === INACTIVE_RECIPIENT) return { words, ofMessage: true, codes: undefined };
  if (code === INVALID_MAIL) return { words, ofMessage: true, codes: `422 ${code}` };
  return { words, retryable: true };
}
