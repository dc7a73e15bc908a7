/**
 * Where an entry stands in History. A configuration event's position is its revision. A record comes
 * after the revision that it met, and has its own number. Both follow from the order of the log,
 * so a position is the same on every node and after a restore.
 */
export interface HistoryPosition {
  readonly revision: number;
  readonly sequence: number;
}

/** The `sequence` of a configuration event. Records count from 1. */
export const NO_RECORD = 0;

export function comparePositions(a: HistoryPosition, b: HistoryPosition): number {
  return a.revision - b.revision || a.sequence - b.sequence;
}

export function toCursor({ revision, sequence }: HistoryPosition): string {
  return sequence === NO_RECORD ? String(revision) : `${revision}.${sequence}`;
}

export function fromCursor(cursor: string): HistoryPosition | undefined {
  const [, revision, sequence = NO_RECORD] = /^(\d{1,9})(?:\.(\d{1,12}))?$/.exec(cursor) ?? [];
  return revision ? { revision: Number(revision), sequence: Number(sequence) } : undefined;
}

export const BEFORE_ALL: HistoryPosition = { revision: -1, sequence: NO_RECORD };
export const AFTER_ALL: HistoryPosition = {
  revision: Number.MAX_SAFE_INTEGER,
  sequence: NO_RECORD,
};
