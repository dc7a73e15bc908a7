// What the routes for uploaded files answer. The console imports these types too.
import type { ProblemGroup, Question, Summary } from '../../files/reports.ts';

export type { ProblemGroup, Question };

export interface ListedRow {
  /** Such as `line 7`. */
  readonly place: string;
  readonly reason: string;
}

export interface ColumnPreview {
  readonly name: string;
  readonly samples: readonly string[];
  /** Absent for a column that is left out, and while the table has a `problem`. */
  readonly path?: string;
  readonly type?: string;
  /** Which of its values opt a person out, if it is read as consent. */
  readonly consent?: string;
}

export interface TablePreview {
  readonly name: string;
  readonly format: string;
  /** As named or detected. A workbook has none. */
  readonly encoding?: string;
  readonly rowCount: number;
  readonly columns: readonly ColumnPreview[];
  /** The export that it was recognised as. */
  readonly recognised?: string;
  /** The type of the rows that name none. */
  readonly event?: string;
  readonly notes: readonly string[];
  /** Its rows are read as people, but seem to be orders. */
  readonly looksLikeOrders?: boolean;
  /** Also those that the options have answered. */
  readonly questions: readonly Question[];
  /** What would be imported, in figures and in sentences. Absent while there is a `problem`. */
  readonly summary?: Summary;
  readonly outcome: readonly string[];
  /** What has to be settled before it can be imported. `field` is the option that does it. */
  readonly problem?: { readonly field?: string; readonly message: string };
  readonly refusedCount: number;
  /** The first of them. */
  readonly refused: readonly ListedRow[];
  readonly refusals: readonly ProblemGroup[];
  /** The cells that cannot be read, in rows that are imported without them. */
  readonly passedOver: readonly ProblemGroup[];
}

export interface ImportProgress {
  readonly importId: string;
  readonly rowsRead: number;
  readonly rowCount: number;
  readonly accepted: number;
  readonly duplicates: number;
  /** Those since the last report. */
  readonly refused: readonly ListedRow[];
  /** All so far. */
  readonly refusals: readonly ProblemGroup[];
  readonly passedOver: readonly ProblemGroup[];
  /** What was stored but had no effect, in sentences. */
  readonly notes: readonly string[];
  readonly finished: boolean;
}
