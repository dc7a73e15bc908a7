import type { Json } from '../common/json.ts';
import { type Instant, MINUTE_MS, toIso } from '../common/time.ts';
import { parseTime } from './normalize.ts';

/**
 * What to add to a sender's times, given when its clock said that it sent them. A gap of up to
 * `journeyMs` is more likely the journey than the clock.
 */
export function clockSkew(sentAt: unknown, now: Instant, journeyMs = MINUTE_MS): number {
  const skew = now - (parseTime(sentAt, 'UTC') ?? now);
  return Math.abs(skew) > journeyMs ? skew : 0;
}

/** A time that names no zone is left alone: it is not yet known which instant it means. */
export function corrected<Stated extends Json | undefined>(stated: Stated, skewMs: number) {
  const instant = skewMs === 0 ? undefined : parseTime(stated, 'UTC');
  if (instant === undefined || instant !== parseTime(stated, 'UTC+1')) return stated;
  return toIso(instant + skewMs);
}
