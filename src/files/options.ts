import type { EventType } from '../domain/activity/schema.ts';
import { COLUMN_TYPES, OVERLAP_ANSWERS } from '../domain/source/mapping.ts';
import type { DateOrder } from './values/date.ts';
import type { DecimalMark } from './values/number.ts';

export { COLUMN_TYPES, OVERLAP_ANSWERS };

export type ColumnType = (typeof COLUMN_TYPES)[number];

/** The path that leaves a column out. */
export const SKIP = 'skip';

/** Some of a column's values. */
export interface ValueList {
  readonly column: string;
  readonly values: readonly string[];
  /** Those that were in doubt too, and are not meant. A source asks about any that is in neither. */
  readonly others?: readonly string[];
}

/** What the user says about their files. Whatever is left out is worked out from the content. */
export interface ImportOptions {
  readonly event?: EventType;
  readonly map?: readonly { readonly column: string; readonly path: string }[];
  readonly set?: readonly { readonly path: string; readonly value: string }[];
  readonly types?: readonly { readonly column: string; readonly type: ColumnType }[];
  /** The values that mean "do not mail". */
  readonly optOut?: readonly ValueList[];
  /** Whether a file that is named like a list of opt-outs is one. */
  readonly optOutFile?: boolean;
  /** The statuses of orders that do not count. */
  readonly unpaid?: readonly ValueList[];
  /** Whether rows that resemble those of an earlier import are the same ones, or more. */
  readonly overlap?: (typeof OVERLAP_ANSWERS)[number];
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly encoding?: string;
  /** A name, or a position from 1. */
  readonly sheet?: string;
}
