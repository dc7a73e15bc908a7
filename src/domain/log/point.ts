import type { Instant } from '../common/time.ts';

/** A moment in the log. Its position orders it among events that were recorded at the same time. */
export interface LogPoint {
  readonly position: string;
  readonly at: Instant;
  /** It was set at `position`, and comes only at `at`. */
  readonly isScheduled?: boolean;
}

export function comesAfter(event: LogPoint, point: LogPoint): boolean {
  return event.position > point.position && (!point.isScheduled || event.at >= point.at);
}
