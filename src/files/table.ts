import type { Json } from '../domain/common/json.ts';
import { Refusal } from '../domain/common/refusal.ts';

/** A row holds its filled cells by column name, or the reason why it cannot be read. */
export type Row =
  | { readonly line: number; readonly cells: ReadonlyMap<string, Json> }
  | {
      readonly line: number;
      readonly problem: string;
      /** The ways in which its values might line up with the columns. */
      readonly guesses?: readonly ReadonlyMap<string, Json>[];
    };

/** What every format is read into. */
export interface Table {
  readonly format: string;
  /** What `Row.line` counts. */
  readonly unit: 'line' | 'row' | 'record';
  /** The header. JSON has none: its columns are the keys that its rows turn out to have. */
  readonly columns?: readonly string[];
  /** The format suggests that `1.234` has a decimal point, if nothing else tells. */
  readonly favoursDecimalPoint: boolean;
  /** Reads from the start, each time it is called. */
  rows(): AsyncIterable<Row>;
}

/** What a reader is told, beyond the bytes. */
export interface ReadContext {
  readonly encoding?: string;
  readonly sheet?: string;
  /** Whether a cell is the name of a column that we expect, which marks the header. */
  isKnownColumn(name: string): boolean;
  /** Whether a column of this name would say who a row is about. */
  isIdentifier(name: string): boolean;
  /** A table in which no name is known has no header. */
  readonly mayLackHeader?: true;
  /** Tells the user of a choice that was made for them. */
  note(text: string): void;
  /** Hears which encoding was detected. Text that is all ASCII has none. */
  noteEncoding?(name: string): void;
}

export function badFile(message: string, line?: number): Refusal {
  return new Refusal(message, { code: 'BAD_USER_INPUT', field: 'file', line });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
