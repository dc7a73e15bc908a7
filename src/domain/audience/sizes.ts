import { HOUR_MS, type Instant } from '../common/time.ts';

/** The data of `AudienceSizesRecorded`. Membership is derived, so its past has to be logged. */
export interface RecordedSizes {
  /**
   * By audience id, those that changed since the last recording, so that quiet hours take no room.
   * Null, for one that had a size then and has none now.
   */
  readonly sizes: Readonly<Record<string, number | null>>;
  /** It lists every size, as version 1 did. */
  readonly isWhole?: true;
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
