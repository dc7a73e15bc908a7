import { verify } from 'node:crypto';
import { z } from 'zod';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import { fateOf } from '../bounces.ts';
import { stableId } from '../digest.ts';
import { isMachine } from '../machine-agents.ts';
import { MESSAGE_ID_ARGUMENT } from '../mail.ts';
import { parseJson } from '../network/replies.ts';
import type { Callback, Feedback, ProviderContext } from '../provider.ts';
import { redact } from '../redact.ts';
import { optionalText } from '../reported.ts';
import { readAs } from '../settings.ts';
import { culpritOf } from '../smtp/refusals.ts';
import { connectionSettings, verificationKey } from './api.ts';

const eventShape = z.object({
  event: z.string(),
  email: z.string(),
  timestamp: z.number(),
  sg_event_id: z.string(),
  sg_machine_open: z.unknown().optional(),
  type: optionalText,
  reason: optionalText,
  status: optionalText,
  url: optionalText,
  useragent: optionalText,
  singlesend_id: optionalText,
  [MESSAGE_ID_ARGUMENT]: optionalText,
});

const TYPES = new Map<string, Feedback['type']>([
  ['delivered', 'delivered'],
  ['open', 'open'],
  ['click', 'click'],
  ['bounce', 'bounce'],
  ['dropped', 'blocked'],
  ['spamreport', 'spam'],
  ['unsubscribe', 'unsubscribe'],
  ['group_unsubscribe', 'unsubscribe'],
]);

// A mail is dropped when SendGrid already knows something of the address that we do not.
const DROP_REASONS = new Map<string | undefined, Feedback['type']>([
  ['Bounced Address', 'bounce'],
  ['Unsubscribed Address', 'unsubscribe'],
  ['Spam Reporting Address', 'spam'],
]);

/** A request's age is not checked: SendGrid retries for a day, and a replay repeats only ids. */
export function parseFeedback(context: ProviderContext, callback: Callback): Feedback[] {
  const { webhookKey = '' } = readAs(connectionSettings, context.settings, 'connection');
  if (!isSigned(callback, webhookKey)) {
    const message = "The request is not signed with this connection's event webhook key.";
    throw new Refusal(message, { code: 'UNAUTHENTICATED' });
  }

  const events = parseJson(z.array(z.unknown()), callback.body);
  if (!events) throw badInput('body', 'The body must be a JSON array of events.');
  return events.flatMap(feedbackIn);
}

function isSigned({ headers, body }: Callback, webhookKey: string): boolean {
  const key = verificationKey(webhookKey);
  const signature = headers['x-twilio-email-event-webhook-signature'];
  const timestamp = headers['x-twilio-email-event-webhook-timestamp'];
  if (!key || typeof signature !== 'string' || typeof timestamp !== 'string') return false;

  const signed = Buffer.concat([Buffer.from(timestamp), body]);
  return verify('sha256', signed, key, Buffer.from(signature, 'base64'));
}

/** An event of another kind is skipped: refusing it would have the whole batch sent again. */
function feedbackIn(input: unknown): Feedback[] {
  const { data: event } = eventShape.safeParse(input);
  const type = event && typeOf(event);
  if (!event || !type) return [];

  const isVisit = type === 'open' || type === 'click';
  return [
    {
      id: `sendgrid-${stableId(event.sg_event_id)}`,
      type,
      at: event.timestamp * SECOND_MS,
      email: event.email.toLowerCase(),
      messageId: event[MESSAGE_ID_ARGUMENT],
      externalId: event.singlesend_id,
      url: event.url,
      byMachine:
        (isVisit && (event.sg_machine_open === true || isMachine(event.useragent))) || undefined,
      wasDropped: event.event === 'dropped' || undefined,
      isSoftBounce:
        type === 'blocked' && event.event === 'bounce'
          ? fateOf({ status: event.status, words: event.reason }).isSoftBounce
          : undefined,
    },
  ];
}

function typeOf({ event, type, reason, status }: z.infer<typeof eventShape>) {
  if (event === 'bounce') {
    const isBlocked =
      type === 'blocked' ||
      culpritOf(redact(reason ?? '')) === 'account' ||
      fateOf({ status, words: reason }).isSoftBounce;
    if (isBlocked) return 'blocked';
  }
  return (event === 'dropped' ? DROP_REASONS.get(reason) : undefined) ?? TYPES.get(event);
}
