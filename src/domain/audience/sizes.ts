import { HOUR_MS, type Instant } from '../common/time.ts';

/** The data of `AudienceSizesRecorded`. Membership is derived, so its past has to be logged. */
export interface RecordedSizes {
  /** By audience id. */
  readonly sizes: Readonly<Record<string, number>>;
}

/** Sizes are recorded once in each hour of the clock. */
export function sizesDueAt(lastRecordedAt: Instant | undefined): Instant {
  return lastRecordedAt === undefined ? 0 : (Math.floor(lastRecordedAt / HOUR_MS) + 1) * HOUR_MS;
}

export function areSizesDue(lastRecordedAt: Instant | undefined, now: Instant): boolean {
  return sizesDueAt(lastRecordedAt) <= now;
}
