// When a yes needs a confirmation mail, and what the press of its button may still grant.
import type { SignUp } from '../activity/activity.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { find } from '../catalog/lookup.ts';
import type { JsonObject } from '../common/json.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { type Consenting, consentObstacle } from '../decision/consent.ts';
import { hasEnded, type Send } from '../message/send.ts';
import type { ConsentRecord } from '../profile/consent.ts';

export const CONFIRMED = 'sign-up-confirmed';
export const LINK_LIFE_MS = 7 * DAY_MS;

/** What a confirmation mail asks about. It is kept as the data of its send. */
export interface Request {
  /** Email, and the slugs of topics. */
  readonly keys: readonly string[];
  /** The form's other answers. */
  readonly answers: JsonObject;
  readonly signUp: SignUp;
  /** The latest opt-out that it would lift. One that comes later voids it. */
  readonly refusedAt: Instant;
}

export function lacksAny(person: Consenting, keys: readonly string[], catalog: Catalog): boolean {
  return keys.some((key) =>
    consentObstacle(person, 'email', catalog.settings, find(catalog, 'topics', key)),
  );
}

export function lastRefusalOf(record: ConsentRecord, keys: readonly string[]): Instant {
  return Math.max(0, ...keys.map((key) => record[`${key}.refused`] ?? 0));
}

/** One a day, counted from when the last one left. `sends` are those to one address. */
export function isAnswered(askedAt: Instant, sends: readonly Send[]): boolean {
  return sends.some(
    (send) =>
      send.isConfirmation &&
      (!hasEnded(send) || (send.claimed ?? send.queued).at > askedAt - DAY_MS),
  );
}
