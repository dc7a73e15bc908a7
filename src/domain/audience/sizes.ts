import { HOUR_MS, type Instant } from '../common/time.ts';

/** The data of `AudienceSizesRecorded`. Membership is derived, so its past has to be logged. */
export interface RecordedSizes {
  /** By audience id. */
  readonly sizes: Readonly<Record<string, number>>;
}

/** Sizes are recorded once in each hour of the clock. */
export function areSizesDue(lastRecordedAt: Instant | undefined, now: Instant): boolean {
  return (
    lastRecordedAt === undefined || Math.floor(now / HOUR_MS) > Math.floor(lastRecordedAt / HOUR_MS)
  );
}
