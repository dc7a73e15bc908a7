// What the routes for uploaded files answer. The console imports these types too.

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
}

export interface TablePreview {
  readonly name: string;
  readonly format: string;
  readonly rowCount: number;
  readonly columns: readonly ColumnPreview[];
  /** The export that it was recognised as. */
  readonly recognised?: string;
  readonly notes: readonly string[];
  /** What has to be settled before it can be imported. `field` is the option that does it. */
  readonly problem?: { readonly field?: string; readonly message: string };
  readonly refusedCount: number;
  /** The first of them. */
  readonly refused: readonly ListedRow[];
}

export interface ImportProgress {
  readonly importId: string;
  readonly rowsRead: number;
  readonly rowCount: number;
  readonly accepted: number;
  readonly duplicates: number;
  /** Those since the last report. */
  readonly refused: readonly ListedRow[];
  readonly finished: boolean;
}
