import type { CountedKind } from '../decision/events.ts';
import { type Experience, policyOf } from '../experience/experience.ts';
import { rulesOf } from '../message/policy.ts';

/** What a reader does with a message, which Baton sees only if it is tracked. */
export const RESPONSES = ['open', 'click', 'unsubscribe'] as const satisfies CountedKind[];
export type Response = (typeof RESPONSES)[number];

/** The responses that a sent message can get. */
export function trackedResponses(message: Experience): readonly Response[] {
  if (!rulesOf({ policy: policyOf(message) }).isTracked) return [];
  const { channel } = message.vehicle;
  if (channel === 'email') return RESPONSES;
  return channel === 'push' ? ['click'] : [];
}
