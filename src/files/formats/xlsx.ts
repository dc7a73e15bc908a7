import { badInput } from '../../domain/common/refusal.ts';
import type { Workbook } from '../source.ts';
import { badFile, type ReadContext, type Table } from '../table.ts';
import { serialToIso } from '../values/date.ts';
import type { Workspace } from '../workspace.ts';
import { type Cell, findHeader, type GridRow, namedRows, SAMPLE_ROWS } from './grid.ts';
import { indexWorkbook, richText, type Sheet, type WorkbookIndex } from './workbook.ts';
import { type Attributes, visitInSteps } from './xml.ts';

const DAYS_FROM_1900_TO_1904 = 1462;
const COLUMNS_MAX = 16_384;
const FORMAT_LITERALS = /"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi;

export async function xlsxTable(
  workbook: Workbook,
  context: ReadContext,
  workspace: Workspace,
): Promise<Table> {
  const index = await indexWorkbook(workbook, workspace);

  const filled = [];
  for (const sheet of candidateSheets(index.sheets, context.sheet)) {
    const header = findHeader(await firstRows(sheet, index), context);
    if (header.names.length > 0) filled.push({ sheet, header });
  }

  const chosen = filled.find(({ header }) => header.names.some(context.isIdentifier)) ?? filled[0];
  if (!chosen) throw badFile('The sheet is empty.');

  const others = filled.filter((other) => other !== chosen).map(({ sheet }) => sheet);
  if (others.length > 0) context.note(`Sheets not read: ${namesOf(others)}. --sheet picks one.`);

  return {
    format: `xlsx, sheet "${chosen.sheet.name}"`,
    unit: 'row',
    favoursDecimalPoint: false,
    ...namedRows(chosen.header, () => readSheet(chosen.sheet, index)),
  };
}

function candidateSheets(sheets: readonly Sheet[], wanted: string | undefined): Sheet[] {
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);

  const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const sheet = named ?? sheets[Number(wanted) - 1];
  if (!sheet) throw badInput('sheet', `There is no sheet "${wanted}", only ${namesOf(sheets)}.`);
  return [sheet];
}

function namesOf(sheets: readonly Sheet[]): string {
  return sheets.map(({ name }) => `"${name}"`).join(', ');
}

async function firstRows(sheet: Sheet, index: WorkbookIndex): Promise<GridRow[]> {
  const rows = [];
  for await (const row of readSheet(sheet, index)) if (rows.push(row) === SAMPLE_ROWS) break;
  return rows;
}

async function* readSheet(sheet: Sheet, index: WorkbookIndex): AsyncIterable<GridRow> {
  const rows: GridRow[] = [];
  const inline = richText();
  let line = 0;
  let cells: Cell[] = [];
  let cell: Attributes = {};
  let stored = '';

  const steps = visitInSteps(sheet.part, {
    open(element, attributes) {
      inline.open(element, attributes);
      if (element === 'row') [line, cells] = [Number(attributes.r ?? line + 1), []];
      if (element === 'c') [cell, stored] = [attributes, ''];
    },
    close(element, text) {
      inline.close(element, text);
      if (element === 'v') stored = text;
      if (element === 'is') stored = inline.take();
      if (element === 'row') rows.push({ line, cells });
      if (element !== 'c') return;

      while (cells.length < columnOf(cell.r ?? '')) cells.push('');
      cells.push(stored === '' ? '' : cellValue(stored, cell, index));
    },
  });
  for await (const _step of steps) yield* rows.splice(0);
}

/** `A7` is in column 0 and `AA7` in column 26. */
function columnOf(reference: string): number {
  let column = 0;
  for (const letter of reference.replace(/\d+$/, ''))
    column = column * 26 + letter.charCodeAt(0) - 64;
  return Math.min(column, COLUMNS_MAX) - 1;
}

function cellValue(stored: string, { t: type = 'n', s: style }: Attributes, index: WorkbookIndex) {
  if (type === 's') return index.strings.get(Number(stored)) ?? '';
  if (type === 'b') return stored === '1' || stored === 'true';
  if (type !== 'n' || /^\d{16,}$/.test(stored) || !Number.isFinite(Number(stored))) return stored;

  const format = (index.formats[Number(style ?? 0)] ?? '').replace(FORMAT_LITERALS, '');
  return formatted(Number(stored), format, index.countsFrom1904);
}

/** A sheet stores dates and zero-padded codes as plain numbers: only the format tells. */
function formatted(number: number, format: string, countsFrom1904: boolean): Cell {
  const digits = format.replace(/[ ()-]/g, '');
  if (/^0[0#]+$/.test(digits)) return String(number).padStart(digits.length, '0');
  // Excel works to 15 digits. The rest is noise, as in 0.30000000000000004.
  if (!/[ymdhs]/i.test(format)) return Number(number.toPrecision(15));

  const iso = serialToIso(number + (countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0));
  if (iso === undefined) return number;
  return number < 1 ? iso.slice('yyyy-mm-ddT'.length) || '00:00:00' : iso;
}
