import { z } from 'zod';
import { stableId } from '../digest.ts';
import { composeMail, MESSAGE_ID_ARGUMENT, mailDetail } from '../mail.ts';
import { parseJson, succeeded } from '../network/replies.ts';
import type { Message, Provider, ProviderContext, Sent } from '../provider.ts';
import { passingFailure } from '../provider-error.ts';
import { readAs } from '../settings.ts';
import { toMime } from '../smtp/mime.ts';
import { connectionSettings, errorNameOf, sesApi } from './api.ts';
import { MESSAGE_ID_HEADER, parseFeedback } from './feedback.ts';

export const ses: Provider = {
  slug: 'ses',
  name: 'Amazon SES',
  channel: 'email',
  modes: ['send'],
  connection: { settings: connectionSettings, addressSetting: 'baseUrl', test },
  send: { detail: mailDetail, deliver },
  parseFeedback,
  callbackHelp:
    'Save the topic’s ARN here first. Then subscribe this address to the topic, without raw message delivery.',
};

const account = z.object({
  SendingEnabled: z.boolean(),
  ProductionAccessEnabled: z.boolean(),
  SendQuota: z.object({ Max24HourSend: z.number(), MaxSendRate: z.number() }),
});

async function test(context: ProviderContext): Promise<string> {
  const api = sesApi(context);
  const reply = await api.call({ path: '/email/account', tolerate: [403] });
  if (errorNameOf(reply) === 'AccessDeniedException') {
    return 'Amazon knows the key. It lacks ses:GetAccount, so Baton cannot tell whether it may send.';
  }
  if (!succeeded(reply)) throw api.failure(reply);

  const { SendingEnabled, ProductionAccessEnabled, SendQuota } = api.parse(account, reply);
  if (!SendingEnabled) throw passingFailure('Amazon SES has paused sending for this account.');
  const daily = SendQuota.Max24HourSend < 0 ? 'any number' : SendQuota.Max24HourSend;
  const quota = `It takes ${SendQuota.MaxSendRate} mails a second, and ${daily} a day.`;
  const sandbox = ' The account is in the sandbox, where only verified addresses get mail.';
  return `Amazon SES accepted the key. ${quota}${ProductionAccessEnabled ? '' : sandbox}`;
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const mail = composeMail(message, settings);
  const headers = { ...mail.headers, [MESSAGE_ID_HEADER]: message.id };
  const { envelope, source } = toMime({ ...mail, headers }, stableId(message.id), context.now());

  const { status, text } = await sesApi(context).call({
    method: 'POST',
    path: '/email/outbound-emails',
    json: {
      Destination: { ToAddresses: envelope.to },
      Content: { Raw: { Data: source.toString('base64') } },
      EmailTags: [{ Name: MESSAGE_ID_ARGUMENT, Value: message.id }],
      ConfigurationSetName: settings.configurationSet,
    },
  });
  const externalId = parseJson(z.object({ MessageId: z.string() }), text)?.MessageId;
  return { reply: `Amazon SES answered ${status}.`, externalId };
}
