import { keysAnswered } from '../../domain/activity/answers.ts';
import { IDENTIFIER_KINDS } from '../../domain/activity/schema.ts';
import type { JsonObject } from '../../domain/common/json.ts';

/** The part of an event that stops messages, which is kept when the rest is refused. */
export function optOutIn(event: JsonObject): JsonObject | undefined {
  const refused = keysAnswered(event, false);
  if (refused.length === 0) return undefined;

  const kept = Object.entries(event).filter(
    ([key]) => key === 'timestamp' || IDENTIFIER_KINDS.some((kind) => kind === key),
  );
  return {
    ...Object.fromEntries(kept),
    ...(event.messageId === undefined ? {} : { messageId: `${event.messageId}.opt-out` }),
    event: 'identify',
    passive: true,
    profile: { consent: Object.fromEntries(refused.map((key) => [key, false])) },
  };
}
