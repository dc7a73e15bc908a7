import type { Json } from '../../domain/common/json.ts';
import { badFile, type ReadContext, type Row, type Table } from '../table.ts';
import { cleanText, isEmail, withoutSpreadsheetGuard } from '../values/text.ts';

export type Cell = string | number | boolean;

/** A row of a delimited file, aligned text or a sheet, before its columns have names. */
export interface GridRow {
  readonly line: number;
  readonly cells: readonly Cell[];
  readonly problem?: string;
}

export interface Header {
  /** The last line that is not data. */
  readonly line: number;
  readonly names: readonly string[];
  /** How many of the names we expected. */
  readonly known: number;
}

export const SAMPLE_ROWS = 200;
export const TOTALS_ROW = 'This is a row of totals.';
export const UNITS_ROW = 'This is a row of units.';
const COLUMNS_MAX = 5_000;
const HEADER_WITHIN_ROWS = 40;
const DECORATION = /^(```\w*|[-=+_: ]{3,}|\(\d+ rows?\))$/;
const TOTALS_LABEL = /^((grand |sub)?totals?|totaa?le?|sum|summe|gesamt(summe)?)\s*:?$/i;
const UNIT = /^(\(.*\)|\[.*\]|[-%\p{Sc}]|USD|EUR|GBP|kg|km|cm|pcs|days|years|min|count)$/u;

/** Finds the column names below any title, export details or group names. */
export function findHeader(sample: readonly GridRow[], context: ReadContext): Header {
  const rows = sample
    .map(({ line, cells }) => ({ line, names: cells.map((cell) => cleanText(String(cell))) }))
    .map((row) => ({ ...row, filled: row.names.filter(Boolean) }))
    .filter(({ filled }) => !isDecoration(filled))
    .slice(0, HEADER_WITHIN_ROWS)
    .map((row) => ({ ...row, known: new Set(row.filled.filter(context.isKnownColumn)).size }));

  const widest = Math.max(...rows.map(({ filled }) => filled.length));
  const isWide = ({ filled }: (typeof rows)[number]) => filled.length > widest / 2;
  const candidates = rows.filter(({ known, filled }) => known > 0 && !filled.some(isEmail));

  // The first that names an identifier, since values such as "email" and "mobile" look like names.
  const best =
    candidates.find((row) => isWide(row) && row.filled.some(context.isIdentifier)) ??
    candidates.sort((a, b) => b.known - a.known || b.filled.length - a.filled.length)[0];
  if (best) return best;

  const first = rows.find(isWide);
  if (!first) return { line: 0, names: [], known: 0 };
  if (!context.mayLackHeader && !first.filled.some(isEmail)) return first;

  // An address is no column name: this is a bare list.
  return { line: first.line - 1, names: first.names.map(() => ''), known: 0 };
}

/** The share of the sample's data rows that are as wide as the header. */
export function fitOf(sample: readonly GridRow[], header: Header): number {
  const rows = sample.filter(({ line, cells }) => line > header.line && !isDecoration(cells));
  if (header.names.length < 2) return 0;
  if (rows.length === 0) return 1;
  return rows.filter(({ cells }) => cells.length === header.names.length).length / rows.length;
}

export function namedRows(
  header: Header,
  grid: () => AsyncIterable<GridRow>,
): Pick<Table, 'columns' | 'rows'> {
  const columns = columnNames(header.names);

  async function* rows(): AsyncIterable<Row> {
    let isFirst = true;

    for await (const { line, cells: raw, problem } of grid()) {
      if (line <= header.line) continue;
      const cells = raw.map((cell) => (typeof cell === 'string' ? cleanText(cell) : cell));
      const filled = cells.filter((cell) => cell !== '');
      if (isDecoration(filled) || repeatsHeader(cells, header)) continue;

      const reason = problem ?? whyNotData(filled, isFirst) ?? whyTooWide(cells, columns);
      if (reason) {
        const guesses = [cells, cells.slice(-columns.length)].map((each) => byName(each, columns));
        yield { line, problem: reason, guesses };
      } else yield { line, cells: byName(cells, columns) };
      isFirst = false;
    }
  }

  return { columns, rows };
}

export function isDecoration(cells: readonly Cell[]): boolean {
  return cells.every((cell) => cell === '' || DECORATION.test(String(cell)));
}

function columnNames(names: readonly string[]): string[] {
  if (names.length > COLUMNS_MAX) throw badFile(`A table has at most ${COLUMNS_MAX} columns.`);
  const taken = new Set<string>();
  const copies = new Map<string, number>();

  for (const [index, given] of names.entries()) {
    const base = withoutSpreadsheetGuard(given).replace(/\s+/g, ' ') || `column ${index + 1}`;
    let name = base;
    let copy = copies.get(base) ?? 1;
    while (taken.has(name)) name = `${base} ${++copy}`;
    copies.set(base, copy);
    taken.add(name);
  }
  return [...taken];
}

function repeatsHeader(cells: readonly Cell[], header: Header): boolean {
  return header.names.every((name, index) => name === (cells[index] ?? ''));
}

function whyNotData(filled: readonly Cell[], isFirst: boolean): string | undefined {
  const [label, ...others] = filled;
  const isFigure = (cell: Cell) => !/\p{L}{4}|@/u.test(String(cell));
  if (TOTALS_LABEL.test(String(label)) && others.every(isFigure)) return TOTALS_ROW;
  if (isFirst && filled.every((cell) => UNIT.test(String(cell)))) return UNITS_ROW;
  return undefined;
}

function whyTooWide(cells: readonly Cell[], columns: readonly string[]): string | undefined {
  const width = cells.findLastIndex((cell) => cell !== '') + 1;
  if (width <= columns.length) return undefined;
  return `The row has ${width} values, but the header has ${columns.length} columns.`;
}

function byName(cells: readonly Cell[], columns: readonly string[]): Map<string, Json> {
  const named = new Map<string, Json>();
  for (const [index, cell] of cells.entries()) {
    const name = columns[index];
    if (name !== undefined && cell !== '') named.set(name, cell);
  }
  return named;
}
