/** What an undo does, in numbers. */
export interface UndoTally {
  readonly events: number;
  /** Everyone whom it changes, as they are before it. */
  readonly people: number;
  /** Those of them whom only the import knew. */
  readonly removed: number;
  /** Those of them who become several people. */
  readonly separated: number;
}

export const NOTHING_UNDONE: UndoTally = { events: 0, people: 0, removed: 0, separated: 0 };

export interface PersonChange {
  readonly rowCount: number;
  /** How many people they become. */
  readonly partCount: number;
}

export function tallied(tally: UndoTally, { rowCount, partCount }: PersonChange): UndoTally {
  return {
    events: tally.events + rowCount,
    people: tally.people + 1,
    removed: tally.removed + Number(partCount === 0),
    separated: tally.separated + Number(partCount > 1),
  };
}
