// What becomes of a send that is due: it is skipped, it is held, or it may go.
import type { Instant } from '../common/time.ts';
import type { Hold, Skip } from './events.ts';
import type { OriginRules, Recipient } from './origin.ts';
import { rulesOf } from './policy.ts';
import { expired, expiryOf, type Send } from './send.ts';

/** Holds that only the expiry is sure to end. */
const OPEN_ENDED = ['UNREACHABLE', 'CHANNEL_CAP', 'UNTRUSTED_CEILING', 'NO_COUPON'];

const TRIES_IN_LINE_MAX = 3;

export interface Verdict {
  readonly skip?: Skip;
  readonly hold?: Hold;
}

/** With neither a skip nor a hold, it may go. */
export function verdictOn(send: Send, recipient: Recipient, origin: OriginRules): Verdict {
  const skip = reasonToSkip(send, recipient, origin);
  if (skip) return { skip };
  if (recipient.person.now >= deadlineOf(send, recipient, origin))
    return { skip: expired(send.reason) };

  for (const check of rulesOf(send).holds) {
    const hold = check(send, recipient, origin);
    if (hold) return { hold: untilDeadline(hold, send, recipient, origin) };
  }
  return {};
}

export function reasonToSkip(
  send: Send,
  recipient: Recipient,
  origin: OriginRules,
): Skip | undefined {
  for (const check of rulesOf(send).skips) {
    const skip = check(send, recipient, origin);
    if (skip) return skip;
  }
  return undefined;
}

/** A hold ends at the latest when the send expires, so that the expiry is recorded. */
export function untilDeadline(
  hold: Hold,
  send: Send,
  recipient: Recipient,
  origin: OriginRules,
): Hold {
  return { ...hold, until: Math.min(hold.until, deadlineOf(send, recipient, origin)) };
}

/** A send does not expire for a pause that an editor chose, or for standing in a line that moves. */
function deadlineOf(send: Send, recipient: Recipient, origin: OriginRules): Instant {
  const resumedAt = origin.resumedAt?.(recipient.catalog, send) ?? 0;
  const deadline = expiryOf({ dueAt: Math.max(send.dueAt, send.trigger.at, resumedAt) });

  const { line } = recipient.usageFor(send);
  const isInLine = line && line.since < deadline && waitsOnlyForItsTurn(send);
  return isInLine ? Math.max(deadline, expiryOf({ dueAt: line.lastAt })) : deadline;
}

function waitsOnlyForItsTurn({ policy, code, attempts }: Send): boolean {
  return (
    policy === 'MARKETING' && !OPEN_ENDED.includes(code ?? '') && attempts <= TRIES_IN_LINE_MAX
  );
}
