/** The map fields of a profile that generated segments read. */
export const SEGMENT_FIELDS = {
  /** Has an entry for the id of each experience delivered. */
  delivered: '_delivered',
  /** Has an entry for the id of each stage with a recorded conversion. */
  converted: '_converted',
  /** A stable number from 0 up to 100 for any campaign id. */
  holdout: '_holdout',
} as const;

export function segmentId(ownerId: string, kind: SegmentKind): string {
  return `${ownerId}_${kind.toLowerCase()}`;
}

export type SegmentKind = 'FIXED' | 'TARGET' | 'DECISION' | 'HOLDOUT';
