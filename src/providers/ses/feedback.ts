import { z } from 'zod';
import { BLOCKED, fateOf, HARD, ofForwarder, SOFT } from '../bounces.ts';
import { stableId } from '../digest.ts';
import { MESSAGE_ID_ARGUMENT } from '../mail.ts';
import { parseJson } from '../network/replies.ts';
import type { Callback, Fate, Feedback, ProviderContext } from '../provider.ts';
import { addressIn, isSameAddress, optionalText, optionalTime } from '../reported.ts';
import { complaintOf } from '../reports/complaint.ts';
import { readAs } from '../settings.ts';
import { connectionSettings } from './api.ts';
import { openEnvelope } from './sns.ts';

/** An identity's own notifications have no tags, but can quote the mail's headers. */
export const MESSAGE_ID_HEADER = 'X-Baton-Message';

const recipient = z.object({
  emailAddress: z.string(),
  action: optionalText,
  status: optionalText,
  diagnosticCode: optionalText,
});

const bounceShape = z.object({
  bounceType: z.string(),
  bounceSubType: optionalText,
  bouncedRecipients: z.array(recipient),
  timestamp: optionalTime,
});

const eventShape = z.object({
  mail: z.object({
    messageId: z.string(),
    destination: z.array(z.string()).catch([]),
    tags: z.record(z.string(), z.array(z.string())).catch({}),
    headers: z.array(z.object({ name: z.string(), value: z.string() })).catch([]),
  }),
  bounce: bounceShape.nullish(),
  complaint: z
    .object({
      complainedRecipients: z.array(recipient),
      complaintFeedbackType: optionalText,
      complaintSubType: optionalText,
      timestamp: optionalTime,
    })
    .nullish(),
  delivery: z.object({ recipients: z.array(z.string()), timestamp: optionalTime }).nullish(),
  reject: z.object({}).nullish(),
});

type Finding = Fate & Pick<Feedback, 'email' | 'wasDropped'> & { readonly at?: number };

/** A message of another kind is skipped: refusing it would have it sent again. */
export async function parseFeedback(
  context: ProviderContext,
  { body }: Callback,
): Promise<Feedback[]> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const event = parseJson(eventShape, await openEnvelope(context, settings, body));
  if (!event) return [];

  const { messageId, tags, headers } = event.mail;
  const header = headers.find(({ name }) => name.toLowerCase() === MESSAGE_ID_HEADER.toLowerCase());
  return findingsIn(event).map(({ at, email, ...finding }) => ({
    ...finding,
    // A configuration set and an identity may both tell of it.
    id: `ses-${stableId(messageId, finding.type)}`,
    at: at ?? context.now(),
    email: addressIn(email),
    messageId: tags[MESSAGE_ID_ARGUMENT]?.[0] ?? header?.value,
  }));
}

function findingsIn(event: z.infer<typeof eventShape>): Finding[] {
  const { mail, bounce, complaint, delivery, reject } = event;
  if (bounce) return bouncesIn(bounce, mail.destination);
  if (delivery) {
    const at = delivery.timestamp;
    return delivery.recipients.map((email) => ({ type: 'delivered', email, at }));
  }
  if (reject) return mail.destination.map((email) => ({ ...BLOCKED, email }));

  const fate = complaint && complaintOf(complaint.complaintFeedbackType);
  if (!complaint || !fate) return [];
  return complaint.complainedRecipients.map(({ emailAddress }) => ({
    ...fate,
    email: emailAddress,
    at: complaint.timestamp,
    wasDropped: isSuppressed(complaint.complaintSubType),
  }));
}

function bouncesIn(bounce: z.infer<typeof bounceShape>, sentTo: readonly string[]): Finding[] {
  const { bounceType, bounceSubType, timestamp: at } = bounce;
  const wasDropped = isSuppressed(bounceSubType);
  const presumed =
    bounceType === 'Permanent' ? HARD : bounceSubType === 'MailboxFull' ? SOFT : undefined;

  return bounce.bouncedRecipients.flatMap(({ emailAddress, action, status, diagnosticCode }) => {
    // SES passes on an out-of-office reply as a general bounce with no diagnosis.
    const isAutoReply = !presumed && bounceSubType === 'General' && !status && !diagnosticCode;
    if (isAutoReply || action === 'delayed') return [];

    const fate = wasDropped ? HARD : fateOf({ status, words: diagnosticCode }, presumed);
    // SES takes the address from the report, in which a receiver can name anyone.
    const own = sentTo.find((each) => isSameAddress(emailAddress, each));
    if (own) return { ...fate, email: own, at, wasDropped };
    const [only, another] = sentTo;
    return only && !another ? { ...ofForwarder(fate), email: only, at } : [];
  });
}

function isSuppressed(subtype = ''): true | undefined {
  return subtype === 'Suppressed' || subtype.endsWith('SuppressionList') || undefined;
}
