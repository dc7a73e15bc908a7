// What the mail providers share: a mail's settings, and the one place where its headers are made.
import { z } from 'zod';
import type { JsonObject } from '../domain/common/json.ts';
import { badInput } from '../domain/common/refusal.ts';
import { isWebUrl, oneLine } from '../domain/content/escape.ts';
import { HAS_LIQUID } from '../domain/content/template.ts';
import { inPunycode } from '../domain/identity/spellings.ts';
import { emailOf, isEmailAddress, NO_EMAIL } from './email-address.ts';
import { textFrom } from './mail-text.ts';
import type { Message } from './provider.ts';
import { messageFailure, permanentFailure } from './provider-error.ts';
import { countField, emailField, templateField, textField } from './setting-fields.ts';
import { readAs } from './settings.ts';

const COUNTED = 'Marketing waits for this limit. Transactional mail counts, but never waits.';

/** The name under which a provider keeps a `Message.id`, and brings it back in its events. */
export const MESSAGE_ID_ARGUMENT = 'baton_message_id';

/** Unlike a `Message-ID`, it is replaced by no relay, quoted in no reply and shown to no viewer. */
export const REPORT_HEADER = 'X-Baton-Report';

export const senderFields = {
  from: emailField('From address', 'Used when an experience names none.').optional(),
  fromName: textField('From name').optional(),
  // The outbox keeps to these two.
  ratePerSecond: countField('Mails a second', COUNTED).optional(),
  dailyLimit: countField('Mails a day', `In any 24 hours. ${COUNTED}`).optional(),
};

export const mailDetail = z
  .object({
    subject: templateField('Subject').min(1, 'A mail needs a subject.'),
    html: templateField('HTML body', 'text/html').optional(),
    text: templateField('Text body', 'text/plain').optional(),
    from: templateField('From address').optional(),
    fromName: templateField('From name').optional(),
    replyTo: templateField('Reply-to address').optional(),
  })
  .refine(({ html, text }) => html?.trim() || text?.trim(), {
    path: ['html'],
    message: 'A mail needs an HTML or a text body.',
  });

/** An address that is no template is the same in every mail, so a wrong one would fail them all. */
export function checkFixedAddresses(detail: JsonObject): void {
  for (const key of ['from', 'replyTo']) {
    const address = detail[key];
    if (typeof address !== 'string' || address === '' || HAS_LIQUID.test(address)) continue;
    if (isEmailAddress(oneLine(address))) continue;
    throw badInput(`detail.${key}`, `${key}: This must be one email address, without a name.`);
  }
}

export interface Mail {
  readonly to: string;
  readonly from: string;
  readonly fromName: string | undefined;
  readonly replyTo: string | undefined;
  readonly subject: string;
  readonly text: string;
  readonly html: string | undefined;
  readonly headers: Readonly<Record<string, string>>;
}

export function composeMail(message: Message, sender: { from?: string; fromName?: string }): Mail {
  const content = readAs(mailDetail, message.content, 'mail');

  const to = emailOf(message.to);
  if (!to) throw messageFailure(NO_EMAIL);

  const from = content.from || sender.from;
  if (!from) throw permanentFailure('Set a from address on the experience or its connection.');

  return {
    to: inPunycode(to),
    from: checkedAddress(from, 'from'),
    fromName: oneLine(content.fromName || sender.fromName || '') || undefined,
    replyTo: content.replyTo ? checkedAddress(content.replyTo, 'reply-to') : undefined,
    subject: oneLine(content.subject),
    text: content.text || textFrom(content.html ?? ''),
    html: content.html || undefined,
    headers: {
      ...(!message.isTransactional && unsubscribeHeaders(message.unsubscribeUrl)),
      ...(message.reportToken && { [REPORT_HEADER]: message.reportToken }),
    },
  };
}

function checkedAddress(address: string, role: string): string {
  if (isEmailAddress(address)) return address;
  throw messageFailure(`The ${role} address is not one valid email address.`);
}

/** RFC 8058. */
function unsubscribeHeaders(url: string | undefined): Record<string, string> {
  if (url === undefined) return {};
  if (!isWebUrl(url)) throw permanentFailure('The unsubscribe link is not an http or https URL.');
  return {
    'List-Unsubscribe': `<${new URL(url).href}>`,
    'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
  };
}
