import { type Instant, MINUTE_MS } from '../common/time.ts';
import { parseTime } from './normalize.ts';

/**
 * What to add to a sender's times, given when its clock said that it sent them. A gap of up to a
 * minute is more likely the journey than the clock.
 */
export function clockSkew(sentAt: unknown, now: Instant): number {
  const skew = now - (parseTime(sentAt, 'UTC') ?? now);
  return Math.abs(skew) > MINUTE_MS ? skew : 0;
}
