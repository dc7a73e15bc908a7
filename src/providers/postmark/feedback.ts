import { hash, timingSafeEqual } from 'node:crypto';
import { z } from 'zod';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { BLOCKED, fateOf, HARD, SOFT } from '../bounces.ts';
import { stableId } from '../digest.ts';
import { MESSAGE_ID_ARGUMENT } from '../mail.ts';
import { parseJson } from '../network/replies.ts';
import type { Callback, Fate, Feedback, ProviderContext } from '../provider.ts';
import { addressIn, optionalText, optionalTime } from '../reported.ts';
import { readAs } from '../settings.ts';
import { connectionSettings } from './api.ts';

const eventShape = z.object({
  RecordType: z.string(),
  MessageID: optionalText,
  Metadata: z.object({ [MESSAGE_ID_ARGUMENT]: optionalText }).catch({}),
  Email: optionalText,
  Recipient: optionalText,
  Type: optionalText,
  Details: optionalText,
  SuppressSending: z.unknown().optional(),
  SuppressionReason: optionalText,
  BouncedAt: optionalTime,
  DeliveredAt: optionalTime,
  ChangedAt: optionalTime,
});
type Event = z.infer<typeof eventShape>;

const SPAM: Fate = { type: 'spam' };
const UNSUBSCRIBE: Fate = { type: 'unsubscribe' };

/** Postmark's verdicts on a mail that did not arrive. Its other "bounces" are delays and replies. */
const FAILURES = new Map<string | undefined, Fate>([
  ['HardBounce', HARD],
  ['BadEmailAddress', HARD],
  ['SoftBounce', SOFT],
  ['DnsError', BLOCKED],
  ['Blocked', BLOCKED],
  ['SpamNotification', BLOCKED],
  ['VirusNotification', BLOCKED],
  ['DMARCPolicy', BLOCKED],
  ['ManuallyDeactivated', BLOCKED],
]);

/** A suppression for a hard bounce is left to the bounce's own event, which has the server's words. */
const OBJECTIONS = new Map<string | undefined, Fate>([
  ['SpamComplaint', SPAM],
  ['Unsubscribe', UNSUBSCRIBE],
  ['ManualSuppression', UNSUBSCRIBE],
]);

/** Postmark signs nothing, so a password is the proof. An event of another kind is skipped. */
export function parseFeedback(context: ProviderContext, callback: Callback): Feedback[] {
  const { webhookPassword } = readAs(connectionSettings, context.settings, 'connection');
  if (!webhookPassword || !hasPassword(callback, webhookPassword)) {
    const message = "The request lacks this connection's webhook password, as basic auth.";
    throw new Refusal(message, { code: 'UNAUTHENTICATED' });
  }

  const event = parseJson(eventShape, callback.body);
  if (!event) throw badInput('body', "The body must be one of Postmark's events, as JSON.");
  const fate = fateIn(event);
  const email = event.Email ?? event.Recipient;
  if (!fate || !email) return [];

  // A complaint comes twice, the second time as a suppression. An unsubscribe can be made again.
  const occasion = fate === UNSUBSCRIBE || !event.MessageID ? `${event.ChangedAt}` : undefined;
  return [
    {
      ...fate,
      id: `postmark-${stableId(event.MessageID, fate.type, occasion)}`,
      at: event.BouncedAt ?? event.DeliveredAt ?? event.ChangedAt ?? context.now(),
      email: addressIn(email),
      messageId: event.Metadata[MESSAGE_ID_ARGUMENT],
    },
  ];
}

function hasPassword({ headers }: Callback, password: string): boolean {
  const encoded = /^Basic +(\S+)$/i.exec(String(headers.authorization))?.[1] ?? '';
  const login = Buffer.from(encoded, 'base64').toString();
  const given = login.slice(login.indexOf(':') + 1);
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', password, 'buffer'));
}

function fateIn(event: Event): Fate | undefined {
  switch (event.RecordType) {
    case 'Delivery':
      return { type: 'delivered' };
    case 'SpamComplaint':
      return SPAM;
    case 'SubscriptionChange':
      return event.SuppressSending === true ? OBJECTIONS.get(event.SuppressionReason) : undefined;
    case 'Bounce': {
      const presumed = FAILURES.get(event.Type);
      return presumed ? fateOf({ words: event.Details }, presumed) : OBJECTIONS.get(event.Type);
    }
    default:
      return undefined;
  }
}
