import { stableId } from '../digest.ts';
import { composeMail, mailDetail } from '../mail.ts';
import type { Message, Provider, ProviderContext, Sent } from '../provider.ts';
import { redact } from '../redact.ts';
import { readAs } from '../settings.ts';
import { connectionSettings, withTransport } from './transport.ts';

export const smtp: Provider = {
  slug: 'smtp',
  name: 'SMTP',
  channel: 'email',
  modes: ['send'],
  connection: { settings: connectionSettings, addressSetting: 'host', test },
  send: { detail: mailDetail, deliver },
};

async function test(context: ProviderContext): Promise<string> {
  await withTransport(context, (transport) => transport.verify());
  return 'The mail server accepted the connection.';
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const { to, from, fromName = '', replyTo, headers, ...body } = composeMail(message, settings);

  const { response, messageId } = await withTransport(context, (transport) =>
    transport.sendMail({
      ...body,
      to: { name: '', address: to },
      from: { name: fromName, address: from },
      replyTo: replyTo && { name: '', address: replyTo },
      messageId: `<${stableId(message.id)}@${from.split('@')[1]}>`,
      date: new Date(context.now()),
      // Left unfolded: some mailbox providers cannot read an unsubscribe link that is not.
      headers: Object.fromEntries(
        Object.entries(headers).map(([name, value]) => [name, { prepared: true, value }]),
      ),
    }),
  );
  return { reply: redact(response ?? '', [settings.password]), externalId: messageId };
}
