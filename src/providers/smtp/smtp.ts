import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { stableId } from '../digest.ts';
import { composeMail, mailDetail } from '../mail.ts';
import type { Message, Provider, ProviderContext, Sent } from '../provider.ts';
import { redact } from '../redact.ts';
import { readReport } from '../reports/read-report.ts';
import { readAs } from '../settings.ts';
import { signed } from './dkim.ts';
import { dkimKeyOf, withDkimKey } from './dkim-key.ts';
import { toMime } from './mime.ts';
import { sendPooled } from './pool.ts';
import { Session } from './session.ts';
import { connectionSettings, serverOf } from './settings.ts';

export const smtp: Provider = {
  slug: 'smtp',
  name: 'SMTP',
  channel: 'email',
  modes: ['send'],
  connection: {
    settings: connectionSettings,
    complete: withDkimKey,
    generatedSettings: ['dkimPrivateKey'],
    addressSetting: 'host',
    localSecrets: ['dkimPrivateKey'],
    dkim: (stored) => dkimKeyIn(stored),
    test,
  },
  send: { detail: mailDetail, deliver },
  readReport,
  callbackHelp:
    'Post each mail that comes back to the from address here, so that late bounces and complaints count.',
};

const settingsIn = memoized((stored: JsonObject) =>
  readAs(connectionSettings, stored, 'connection'),
);
const dkimKeyIn = memoized((stored: JsonObject) => dkimKeyOf(settingsIn(stored)));

/** On a connection of its own: an open one would not show that signing in still works. */
async function test(context: ProviderContext): Promise<string> {
  const settings = settingsIn(context.settings);
  const server = serverOf(settings, context.publicUrl);
  const session = await Session.open(context.network, server, context.signal);
  session.quit();
  return 'The mail server accepted the connection.';
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const settings = settingsIn(context.settings);
  const mail = toMime(composeMail(message, settings), stableId(message.id), context.now());
  const key = dkimKeyIn(context.settings);
  const reply = await sendPooled(
    context,
    serverOf(settings, context.publicUrl),
    key ? await signed(context, key, mail) : mail,
    message.isTransactional ?? false,
  );
  return { reply: redact(reply, [settings.password]), externalId: mail.messageId };
}
