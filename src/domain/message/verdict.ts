// What becomes of a send that is due: it is skipped, it is held, or it may go.
import type { Catalog } from '../catalog/catalog.ts';
import type { Instant } from '../common/time.ts';
import type { Hold, Skip } from './events.ts';
import type { OriginRules, Recipient } from './origin.ts';
import { rulesOf } from './policy.ts';
import { expired, expiryOf, type Send } from './send.ts';

export interface Verdict {
  readonly skip?: Skip;
  readonly hold?: Hold;
}

/** With neither a skip nor a hold, it may go. */
export function verdictOn(send: Send, recipient: Recipient, origin: OriginRules): Verdict {
  const { catalog, person } = recipient;
  const skip = reasonToSkip(send, recipient, origin);
  if (skip) return { skip };
  if (person.now >= deadlineOf(send, catalog, origin)) return { skip: expired(send.reason) };

  for (const check of rulesOf(send).holds) {
    const hold = check(send, recipient, origin);
    if (hold) return { hold: untilDeadline(hold, send, catalog, origin) };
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
export function untilDeadline(hold: Hold, send: Send, catalog: Catalog, origin: OriginRules): Hold {
  return { ...hold, until: Math.min(hold.until, deadlineOf(send, catalog, origin)) };
}

function deadlineOf(send: Send, catalog: Catalog, origin: OriginRules): Instant {
  const dueAt = Math.max(send.dueAt, origin.resumedAt?.(catalog, send) ?? 0);
  return expiryOf({ dueAt }) + (send.leewayMs ?? 0);
}
