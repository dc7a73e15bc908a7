import { HOUR_MS, type Instant, MINUTE_MS, SECOND_MS } from '../common/time.ts';
import type { ConnectionPause } from './job.ts';

export interface Failure {
  /** The same call may work later, with nothing changed. */
  readonly retryable: boolean;
  /** The wait that the provider asked for. */
  readonly retryAfterMs?: number;
}

const PASSING = { firstMs: SECOND_MS, longestMs: 5 * MINUTE_MS };
// A revoked key can be restored at the provider, where Baton does not see it, so it keeps asking.
const LASTING = { firstMs: 30 * SECOND_MS, longestMs: HOUR_MS };

/**
 * The wait after the `failures`th failure in a row. `random`, from 0 up to 1, adds up to a half,
 * so each wait is longer than the one before until the longest is reached.
 */
export function backOffMs(failures: number, failure: Failure, random: number): number {
  const { firstMs, longestMs } = failure.retryable ? PASSING : LASTING;
  const doubled = Math.min(firstMs * 2 ** (failures - 1), longestMs);
  const jitter = (doubled * random) / 2;
  return Math.round(Math.max(doubled, failure.retryAfterMs ?? 0) + jitter);
}

/** Jobs that fail together make one pause. It stays short, since the fault may be one job's alone. */
export function nextPause(
  last: ConnectionPause | undefined,
  now: Instant,
  random: number,
): ConnectionPause {
  if (last && last.until > now) return { until: last.until, count: last.count };
  const count = (last?.count ?? 0) + 1;
  return { until: now + backOffMs(count, { retryable: true }, random), count };
}
