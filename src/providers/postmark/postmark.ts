import { z } from 'zod';
import { composeMail, type Mail, MESSAGE_ID_ARGUMENT, mailDetail } from '../mail.ts';
import { parseJson } from '../network/replies.ts';
import type { Message, Provider, ProviderContext, Sent } from '../provider.ts';
import { permanentFailure } from '../provider-error.ts';
import { readAs } from '../settings.ts';
import { connectionSettings, postmarkApi } from './api.ts';
import { parseFeedback } from './feedback.ts';

export const postmark: Provider = {
  slug: 'postmark',
  name: 'Postmark',
  channel: 'email',
  modes: ['send'],
  connection: { settings: connectionSettings, addressSetting: 'baseUrl', test },
  send: { detail: mailDetail, deliver },
  parseFeedback,
  callbackHelp:
    'Add it to both streams as a webhook for bounces, spam complaints and subscription changes, with basic auth: any user name, and the webhook password.',
};

const stream = z.object({
  ID: z.string(),
  MessageStreamType: z.string(),
  SubscriptionManagementConfiguration: z.object({ UnsubscribeHandlingType: z.string() }).nullish(),
});

async function test(context: ProviderContext): Promise<string> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const { MessageStreams } = await postmarkApi(context).read(
    z.object({ MessageStreams: z.array(stream) }),
    { path: '/message-streams' },
  );
  const find = (id: string, kind: 'broadcast' | 'transactional') => {
    const found = MessageStreams.find(({ ID }) => ID === id);
    if (found?.MessageStreamType.toLowerCase().startsWith(kind)) return found;
    throw permanentFailure(`This Postmark server has no ${kind} stream with the ID "${id}".`);
  };

  find(settings.transactionalStream, 'transactional');
  const handling = find(settings.broadcastStream, 'broadcast').SubscriptionManagementConfiguration;
  const unsubscribes =
    handling?.UnsubscribeHandlingType === 'Custom'
      ? 'Baton handles unsubscribes.'
      : 'It adds an unsubscribe link of its own to marketing, which Baton hears of only through the webhook for subscription changes.';
  return `Postmark accepted the token, and has both streams. ${unsubscribes}`;
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const mail = composeMail(message, settings);

  const { status, text } = await postmarkApi(context).call({
    method: 'POST',
    path: '/email',
    json: {
      From: senderOf(mail),
      To: mail.to,
      ReplyTo: mail.replyTo,
      Subject: mail.subject,
      TextBody: mail.text,
      HtmlBody: mail.html,
      Headers: Object.entries(mail.headers).map(([Name, Value]) => ({ Name, Value })),
      Metadata: { [MESSAGE_ID_ARGUMENT]: message.id },
      MessageStream: message.isTransactional
        ? settings.transactionalStream
        : settings.broadcastStream,
      TrackOpens: false,
      TrackLinks: 'None',
    },
  });
  const externalId = parseJson(z.object({ MessageID: z.string() }), text)?.MessageID;
  return { reply: `Postmark answered ${status}.`, externalId };
}

/** Unquoted, a comma in the name would part two addresses. */
function senderOf({ from, fromName }: Mail): string {
  return fromName ? `"${fromName.replace(/["\\]/g, '\\$&')}" <${from}>` : from;
}
