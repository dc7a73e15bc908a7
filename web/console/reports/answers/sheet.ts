// An answer's table. The screen and the CSV are both made from it, so they cannot differ.
import { CSV_FORMAT } from '../../../../src/files/csv-format.ts';
import type { Schema } from '../../api/graphql.ts';
import { download } from '../../ui/download.ts';

/** The people behind a number. */
export interface Behind {
  readonly title: string;
  readonly of: Schema<'ReportNumberInput'>;
}

export interface Cell {
  readonly text: string;
  /** For the CSV, where that is not the text. */
  readonly value?: string | number;
  readonly behind?: Behind | false;
  /** A page that it names. */
  readonly to?: string;
  /** From 0 to 1, for a heat map. */
  readonly heat?: number;
}

export interface Sheet {
  readonly columns: readonly string[];
  /** The first cell of each names it. */
  readonly rows: readonly (readonly Cell[])[];
  readonly total?: readonly Cell[];
}

/** A share in a CSV, as a spreadsheet keeps a percentage. */
export const fractionOf = (share: number) => Number(share.toFixed(4));

export async function downloadCsv(name: string, { columns, rows, total }: Sheet): Promise<void> {
  const { stringify } = await import('csv-stringify/browser/esm/sync');
  const lines = [...rows, ...(total ? [total] : [])].map((row) =>
    columns.map((_title, at) => row[at]?.value ?? (row[at]?.text || null)),
  );
  // Excel needs the byte-order mark to read UTF-8.
  download(`${name}.csv`, stringify([[...columns], ...lines], { ...CSV_FORMAT, bom: true }));
}
