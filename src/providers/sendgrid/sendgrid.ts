import { z } from 'zod';
import { composeMail, MESSAGE_ID_ARGUMENT, mailDetail } from '../mail.ts';
import type { Message, Provider, ProviderContext, RemoteCampaign, Sent } from '../provider.ts';
import { readAs } from '../settings.ts';
import { connectionSettings, everyItem, sendgridApi } from './api.ts';
import { parseFeedback } from './feedback.ts';
import { sync } from './sync.ts';

const singleSend = z.object({ id: z.string(), name: z.string(), status: z.string() });

/** Overrides the account's settings. `bypass_list_management` would let bounced addresses through. */
const TRANSACTIONAL = {
  mail_settings: {
    bypass_unsubscribe_management: { enable: true },
  },
  tracking_settings: {
    click_tracking: { enable: false, enable_text: false },
    open_tracking: { enable: false },
    subscription_tracking: { enable: false },
  },
};

export const sendgrid: Provider = {
  slug: 'sendgrid',
  name: 'SendGrid',
  channel: 'email',
  modes: ['send', 'sync'],
  connection: { settings: connectionSettings, addressSetting: 'baseUrl', test },
  send: { detail: mailDetail, deliver, tracksItself: true },
  sync,
  listCampaigns,
  parseFeedback,
  callbackHelp: 'Give it to SendGrid, so that opens, clicks and unsubscribes come back.',
};

/** Any key may read its own scopes, even one that can only send. */
async function test(context: ProviderContext): Promise<string> {
  const permissions = z.object({ scopes: z.array(z.string()) });
  const { scopes } = await sendgridApi(context).read(permissions, { path: '/scopes' });
  return `SendGrid accepted the key. It ${scopes.includes('mail.send') ? 'may' : 'may not'} send mail.`;
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const mail = composeMail(message, readAs(connectionSettings, context.settings, 'connection'));
  const content = [
    { type: 'text/plain', value: mail.text },
    { type: 'text/html', value: mail.html },
  ].filter(({ value }) => value);

  const { status, headers } = await sendgridApi(context).call({
    method: 'POST',
    path: '/mail/send',
    json: {
      personalizations: [
        { to: [{ email: mail.to }], custom_args: { [MESSAGE_ID_ARGUMENT]: message.id } },
      ],
      from: { email: mail.from, name: mail.fromName },
      reply_to: mail.replyTo && { email: mail.replyTo },
      subject: mail.subject,
      content,
      headers: mail.headers,
      ...(message.isTransactional && TRANSACTIONAL),
    },
  });
  return { reply: `SendGrid answered ${status}.`, externalId: headers['x-message-id']?.toString() };
}

async function* listCampaigns(context: ProviderContext): AsyncGenerator<RemoteCampaign> {
  const singleSends = everyItem(sendgridApi(context), singleSend, '/marketing/singlesends');
  for await (const { id, name, status } of singleSends) {
    yield { externalId: id, name, status, ended: status === 'triggered', detail: {} };
  }
}
