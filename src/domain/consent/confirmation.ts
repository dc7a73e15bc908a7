// When a yes needs a confirmation mail, and what the press of its button may still grant.
import type { SignUp } from '../activity/activity.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { find } from '../catalog/lookup.ts';
import type { JsonObject } from '../common/json.ts';
import { DAY_MS, HOUR_MS, type Instant } from '../common/time.ts';
import { type Consenting, consentObstacle } from '../decision/consent.ts';
import { hasEnded, type Send } from '../message/send.ts';
import { type ConsentRecord, lastPausedAt } from '../profile/consent.ts';

export const CONFIRMED = 'sign-up-confirmed';
export const LINK_LIFE_MS = 7 * DAY_MS;
/** An opt-out by a link is dated just after what the person said last, which can be ahead of the clock. */
const SAME_MOMENT_MS = 1_000;

/** What a confirmation mail asks about. It is kept as the data of its send. */
export interface Request {
  /** Email, and the slugs of topics. */
  readonly keys: readonly string[];
  /** The form's other answers. */
  readonly answers: JsonObject;
  readonly signUp: SignUp;
  /** The latest opt-out or pause that it would lift. One that comes later voids it. */
  readonly refusedAt: Instant;
}

export function lacksAny(person: Consenting, keys: readonly string[], catalog: Catalog): boolean {
  return keys.some((key) =>
    consentObstacle(person, 'email', catalog.settings, find(catalog, 'topics', key)),
  );
}

export function lastRefusalOf(record: ConsentRecord, keys: readonly string[]): Instant {
  return Math.max(lastPausedAt(record), ...keys.map((key) => record[`${key}.refused`] ?? 0));
}

export function isWithdrawn(askedAt: Instant, refusedAt: Instant): boolean {
  return refusedAt > askedAt + SAME_MOMENT_MS;
}

/** When the day is over in which this mail's address gets no other. A waiting one's has not begun. */
export function dayEndOf(send: Send, now: Instant): Instant {
  return hasEnded(send) ? (send.claimed ?? send.queued).at + DAY_MS : now + HOUR_MS;
}

/** Whether the link of the mail that was `sent` grants all that is `asked`. */
export function covers(sent: Request, asked: Request): boolean {
  const isAsRecent =
    sent.refusedAt >= asked.refusedAt || (sent.signUp.askedAt ?? 0) >= (asked.signUp.askedAt ?? 0);
  return isAsRecent && asked.keys.every((key) => sent.keys.includes(key));
}
