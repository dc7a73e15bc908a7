import type { Instant } from '../domain/common/time.ts';
import type { SettledLink } from './conventions.ts';
import type { KnownExport } from './exports/known-export.ts';
import type { LineTotals } from './orders.ts';
import type { Values } from './paths.ts';
import type { Question } from './reports.ts';
import type { Table } from './table.ts';
import type { ScratchMap } from './workspace.ts';

/** Everything that was decided about a file before any of it is stored. */
export interface FilePlan {
  readonly name: string;
  readonly table: Table;
  readonly rowCount: number;
  readonly known: KnownExport | undefined;
  readonly links: readonly SettledLink[];
  /** The type of a row that does not name its own. */
  readonly event: string;
  /** Values for every row, which win over all of the row's own but its opt-outs. */
  readonly constants: Values;
  /** Present if an order's total is the sum of its lines. */
  readonly lineTotals?: LineTotals;
  /** The ids of events that were imported before under another, and whether each adds to a profile. */
  readonly repeated?: ScratchMap;
  /** Each row gives only what a refused one does. */
  readonly isOptOutsOnly?: true;
  readonly notes: readonly string[];
  readonly questions: readonly Question[];
  /** No birthday is later. */
  readonly now: Instant;
}
