// Why an address gets no mail. Consent says that it gets none, and this only names the cause.
import { type Activity, nameOf, textAt } from '../activity/activity.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { REPEATED_SOFT_BOUNCES } from '../message/soft-bounces.ts';
import { type Cells, entriesIn, ledger, max, type Recorder } from '../profile/cells.ts';
import { consentStatedIn, hardBounceIn } from '../profile/consent.ts';

export const REASONS = [
  'UNSUBSCRIBED',
  'COMPLAINT',
  'HARD_BOUNCE',
  'SOFT_BOUNCES',
  'IMPORTED',
  'MANUAL',
] as const;
export type Reason = (typeof REASONS)[number];

/** When each reason was last given. A plain opt-out or bounce needs no note. */
export const REASONS_CELL = 'suppressionReasons';

const optOut = (name: string) => ({
  event: 'custom',
  name,
  profile: { consent: { email: false } },
});

/** The standard-schema event that suppresses an address for each reason. */
export const EVENT_OF: Readonly<Record<Reason, JsonObject>> = {
  UNSUBSCRIBED: optOut('unsubscribe'),
  COMPLAINT: optOut('spam'),
  HARD_BOUNCE: { event: 'bounce', bounce: { type: 'hard' } },
  SOFT_BOUNCES: REPEATED_SOFT_BOUNCES,
  IMPORTED: optOut('suppressed'),
  MANUAL: optOut('suppressed-by-hand'),
};

/** A bounce closes one address to all mail. Any other stops marketing to the person. */
export function isBounce(reason: Reason): boolean {
  return EVENT_OF[reason].event === 'bounce';
}

function reasonIn(activity: Activity): Reason | undefined {
  if (activity.untrusted) return undefined;
  if (hardBounceIn(activity)?.['email.bounced'] !== undefined) {
    const cause = textAt(activity.attributes, 'bounce', 'reason');
    return cause === REPEATED_SOFT_BOUNCES.bounce.reason ? 'SOFT_BOUNCES' : undefined;
  }

  if (consentStatedIn(activity)?.['email.refused'] === undefined) return undefined;
  const named = REASONS.find((reason) => EVENT_OF[reason].name === nameOf(activity));
  if (named) return named === 'UNSUBSCRIBED' ? undefined : named;
  if (activity.edit) return 'MANUAL';
  return activity.importId === undefined ? undefined : 'IMPORTED';
}

export function recordReason(activity: Activity, record: Recorder): void {
  const reason = reasonIn(activity);
  if (reason) record(REASONS_CELL, ledger(reason, max(activity.time, activity.time)));
}

export function lastGiven(facts: Cells, reason: Reason): Instant | undefined {
  return entriesIn(facts.get(REASONS_CELL)).get(reason)?.at;
}
