import { z } from 'zod';
import { namesStop, STOP_LINE } from '../../domain/channel/sms/text.ts';
import type { Api } from '../network/api.ts';
import type { HttpReply } from '../network/network.ts';
import { parseJson, succeeded } from '../network/replies.ts';
import type { Message, Provider, ProviderContext, Sent } from '../provider.ts';
import {
  messageFailure,
  ProviderError,
  passingFailure,
  permanentFailure,
} from '../provider-error.ts';
import { templateField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';
import { connectionSettings, problemIn, SERVICE_SID, settingsOf, twilioApi } from './api.ts';
import { parseTextReports, statusCallbackFor } from './callback.ts';
import { NO_SUCH_PHONE, OF_SENDER, UNSUBSCRIBED } from './codes.ts';

/** By default Twilio keeps a text in its queue for ten hours, which could reach into the night. */
const MARKETING_VALIDITY_SECONDS = 3_600;

const detail = z.object({
  body: templateField('Text', 'text/plain').regex(/\S/, 'A text cannot be empty.'),
  stopLine: z
    .string()
    .refine(namesStop, 'This must name the keyword STOP, in capitals.')
    .default(STOP_LINE)
    .meta({ title: 'How to stop', description: 'It ends every marketing text.' }),
  trackLinks: z.boolean().default(false).meta({
    title: 'Count clicks',
    description: 'In marketing texts. A counted link is longer, and adds a segment or more.',
  }),
});

export const twilio: Provider = {
  slug: 'twilio',
  name: 'Twilio',
  channel: 'sms',
  modes: ['send'],
  connection: { settings: connectionSettings, addressSetting: 'baseUrl', test },
  send: { detail, deliver },
  parseTextReports,
  callbackHelp:
    'In Twilio, make it the webhook for incoming messages (HTTP POST) of the sender, so that STOP and START arrive.',
};

async function test(context: ProviderContext): Promise<string> {
  const account = z.object({ status: z.string(), type: z.string() });
  const path = `/Accounts/${settingsOf(context).accountSid}.json`;
  const { status, type } = await twilioApi(context).read(account, { path });
  if (status !== 'active') throw permanentFailure(`The Twilio account is ${status}.`);

  const trial =
    type === 'Trial' ? ' It is a trial account, which texts only verified numbers.' : '';
  return `Twilio accepted the token.${trial}`;
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const { accountSid, from } = settingsOf(context);
  if (!message.address) throw messageFailure('The person has no phone number.');

  const api = twilioApi(context);
  const reply = await api.call({
    method: 'POST',
    path: `/Accounts/${accountSid}/Messages.json`,
    form: {
      To: message.address,
      [SERVICE_SID.test(from) ? 'MessagingServiceSid' : 'From']: from,
      Body: readAs(detail, message.content, 'text').body,
      StatusCallback: statusCallbackFor(context, message),
      ValidityPeriod: message.isTransactional ? undefined : MARKETING_VALIDITY_SECONDS,
    },
    tolerate: [400],
  });
  if (!succeeded(reply)) throw refusalIn(api, reply);

  // Twilio has the text, so an unreadable answer must not have it sent again.
  const externalId = parseJson(z.object({ sid: z.string() }), reply.text)?.sid;
  return { reply: `Twilio answered ${reply.status}.`, externalId };
}

/** Twilio answers 400 both for one number and for the whole account, and its code says which. */
function refusalIn(api: Api, reply: HttpReply): ProviderError {
  const { message } = api.failure(reply);
  const code = problemIn(reply)?.code ?? reply.status;
  if (OF_SENDER.includes(code)) return passingFailure(message);

  const isOfNumber = code === UNSUBSCRIBED || NO_SUCH_PHONE.includes(code);
  return new ProviderError(message, {
    retryable: false,
    ofMessage: true,
    hasOptedOut: code === UNSUBSCRIBED,
    codes: isOfNumber ? undefined : String(code),
  });
}
