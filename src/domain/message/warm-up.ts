// A new sender's daily limit, which rises with each day that was put to use.
import { DAY_MS, type Instant } from '../common/time.ts';

const GROWTH = 1.5;
/** Mailbox providers learn nothing from a day with little mail, so it earns no rise. */
const USED_SHARE_MIN = 0.5;

/** The 24 hours of a warm-up that begin with a mail. */
export interface WarmUpDay {
  /** The limit of the first day. */
  readonly from: number;
  readonly limit: number;
  readonly count: number;
  readonly endsAt: Instant;
}

/** The day that a mail at `now` would be part of. Another `from` starts afresh. */
export function warmUpDayAt(last: WarmUpDay | undefined, from: number, now: Instant): WarmUpDay {
  const fresh = { from, count: 0, endsAt: now + DAY_MS };
  if (last?.from !== from) return { ...fresh, limit: from };
  if (now < last.endsAt) return last;

  const hasEarnedRise = last.count >= last.limit * USED_SHARE_MIN;
  return { ...fresh, limit: hasEarnedRise ? risen(last.limit) : last.limit };
}

export function risen(limit: number): number {
  return Math.ceil(limit * GROWTH);
}
