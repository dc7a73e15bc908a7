import { type Instant, MINUTE_MS } from '../common/time.ts';
import { parseTime } from './normalize.ts';

/**
 * What to add to a sender's times, given when its clock said that it sent them. A gap of up to
 * `journeyMs` is more likely the journey than the clock.
 */
export function clockSkew(sentAt: unknown, now: Instant, journeyMs = MINUTE_MS): number {
  const skew = now - (parseTime(sentAt, 'UTC') ?? now);
  return Math.abs(skew) > journeyMs ? skew : 0;
}
