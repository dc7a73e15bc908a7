import type { CountedKind } from '../decision/events.ts';
import { type Experience, policyOf } from '../experience/experience.ts';
import { effectiveDetail } from '../experience/vehicle.ts';
import { rulesOf } from '../message/policy.ts';

/** What a reader does with a message, which Baton sees only if it is tracked. */
const OF_READERS = ['open', 'click', 'unsubscribe'] as const satisfies CountedKind[];
/** What a mailbox reports of any mail. */
const OF_MAILBOXES = ['bounce', 'complaint'] as const satisfies CountedKind[];

export const RESPONSES = [...OF_READERS, ...OF_MAILBOXES] as const;
export type Response = (typeof RESPONSES)[number];

/** The responses that a sent message can get. */
export function trackedResponses(message: Experience): readonly Response[] {
  const { isTracked } = rulesOf({ policy: policyOf(message) });
  const { channel } = message.vehicle;
  if (channel === 'email') return isTracked ? RESPONSES : OF_MAILBOXES;
  if (channel === 'sms') {
    const clicks = effectiveDetail(message.vehicle).trackLinks === true ? (['click'] as const) : [];
    return isTracked ? ['bounce', 'unsubscribe', ...clicks] : ['bounce'];
  }
  return isTracked && channel === 'push' ? ['click'] : [];
}
