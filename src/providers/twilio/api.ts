import { z } from 'zod';
import { Api } from '../network/api.ts';
import type { HttpReply } from '../network/network.ts';
import { parseJson } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { baseUrlField, countField, secret, textField, tokenField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

const COUNTED = 'Marketing waits for this limit. Transactional texts count, but never wait.';

export const SERVICE_SID = /^MG[0-9a-f]{32}$/i;

export const connectionSettings = z.strictObject({
  accountSid: textField('Account SID').regex(
    /^AC[0-9a-f]{32}$/i,
    'This must be AC and 32 more characters, as Twilio shows it.',
  ),
  authToken: secret(tokenField('Auth token', 'Twilio signs its callbacks with it.')),
  from: textField(
    'Sender',
    'A number such as +14155552671, a short code, or the SID of a Messaging Service.',
  ).refine(
    (from) => /^(\+[1-9]\d{6,14}|\d{3,8})$/.test(from) || SERVICE_SID.test(from),
    'This must be a number with + and no spaces, a short code, or an MG… SID. Nobody can reply STOP to a name.',
  ),
  // Twilio queues what a sender cannot yet send, and could then deliver it in quiet hours.
  ratePerSecond: countField('Texts a second', `What Twilio allows the sender. ${COUNTED}`).default(
    1,
  ),
  dailyLimit: countField('Texts a day', `In any 24 hours. ${COUNTED}`).optional(),
  baseUrl: baseUrlField.default('https://api.twilio.com'),
});

export function settingsOf({ settings }: ProviderContext) {
  return readAs(connectionSettings, settings, 'connection');
}

const problem = z.object({ code: z.number(), message: z.string() });

export function problemIn(reply: HttpReply) {
  return parseJson(problem, reply.text);
}

export function twilioApi(context: ProviderContext): Api {
  const { accountSid, authToken, baseUrl } = settingsOf(context);
  const credentials = Buffer.from(`${accountSid}:${authToken}`).toString('base64');
  return new Api(context, {
    name: 'Twilio',
    baseUrl,
    version: '2010-04-01',
    headers: { authorization: `Basic ${credentials}` },
    secrets: [authToken, credentials],
    explain(reply) {
      const { code, message } = problemIn(reply) ?? {};
      // Twilio quotes the number, at times without its plus or with its last digits masked.
      return { words: message && `${message.replace(/\+?\d{5,}X*/g, '[hidden]')} (${code})` };
    },
  });
}
