import { HOUR_MS, type Instant } from '../common/time.ts';

/** The data of `AudienceSizesRecorded`. Membership is derived, so its past has to be logged. */
export interface RecordedSizes {
  /** By audience id. Null, for one that had a size at the last recording and has none now. */
  readonly sizes: Readonly<Record<string, number | null>>;
  /** Those that it leaves out are as they were, so that quiet hours take no room. */
  readonly onlyChanges?: true;
}

export type Sizes = Readonly<Record<string, number>>;

export function changesBetween(before: Sizes, after: RecordedSizes['sizes']) {
  const changes: Record<string, number | null> = {};
  for (const id of Object.keys({ ...before, ...after })) {
    if (before[id] !== after[id]) changes[id] = after[id] ?? null;
  }
  return changes;
}

export function withChanges(before: Sizes, changes: RecordedSizes['sizes']): Sizes {
  const all = Object.entries({ ...before, ...changes });
  return Object.fromEntries(all.filter((each): each is [string, number] => each[1] !== null));
}

/** Sizes are recorded once in each hour of the clock. */
export function sizesDueAt(lastRecordedAt: Instant | undefined): Instant {
  return lastRecordedAt === undefined ? 0 : (Math.floor(lastRecordedAt / HOUR_MS) + 1) * HOUR_MS;
}

export function areSizesDue(lastRecordedAt: Instant | undefined, now: Instant): boolean {
  return sizesDueAt(lastRecordedAt) <= now;
}
