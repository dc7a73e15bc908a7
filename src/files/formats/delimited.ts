import { pipeline } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
import { badFile, type ReadContext, type Table } from '../table.ts';
import { findHeader, fitOf, type GridRow, type Header, namedRows, SAMPLE_ROWS } from './grid.ts';
import { LINE_CHARS_MAX, type Text } from './text.ts';

const FORMATS = [
  { delimiter: ',', format: 'CSV' },
  { delimiter: ';', format: 'CSV with semicolons' },
  { delimiter: '\t', format: 'TSV' },
  { delimiter: '|', format: 'text with bars' },
];

/** One way to read a text, and how well it suits the sample. */
export interface Reading {
  readonly table: Table;
  readonly header: Header;
  readonly fit: number;
}

interface RawRecord {
  readonly record: string[];
  readonly raw: string;
}

export function delimitedReadings(text: Text, sample: string, context: ReadContext): Reading[] {
  return FORMATS.map(({ delimiter, format }) => {
    const records = parseWhole(sample, {
      ...parserOptions(delimiter),
      to: SAMPLE_ROWS,
      // The sample may end inside a quoted value.
      skip_records_with_error: true,
    });
    const toRow = lineCounter(delimiter);
    const rows = records.map((record) => toRow({ record, raw: `${record.join(delimiter)}\n` }));
    const header = findHeader(rows, context);

    const table: Table = {
      format,
      unit: 'line',
      favoursDecimalPoint: delimiter === ',',
      ...namedRows(header, () => readGrid(text, delimiter)),
    };
    return { table, header, fit: fitOf(rows, header) };
  });
}

function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: LINE_CHARS_MAX,
  };
}

async function* readGrid(text: Text, delimiter: string): AsyncIterable<GridRow> {
  const parser = parse({ ...parserOptions(delimiter), raw: true });
  const toRow = lineCounter(delimiter);

  try {
    // A failure destroys the parser, so the loop is what hears of it.
    for await (const record of pipeline(text(), parser, () => {})) yield toRow(record);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const row = parser.info.records + 1;
    throw badFile(`Row ${row} has a quote (") that is never closed, or is far too long.`, row);
  }
}

/** Gives each record the line on which it starts. */
function lineCounter(delimiter: string): (parsed: RawRecord) => GridRow {
  const wellQuoted = new RegExp(
    `(?<=^|[${delimiter}]) *"[^"]*(""[^"]*)*" *(?=[${delimiter}]|$)`,
    'g',
  );
  let next = 1;

  return ({ record, raw }) => {
    const line = next;
    const source = raw.replace(/\n$/, '');
    next += source.split('\n').length;

    // The parser keeps the quotes of a value that has spaces after them.
    const cells = record.map((cell) => cell.replace(/^"(.*)" +$/s, '$1'));
    const ranOn = next > line + 1 && source.replace(wellQuoted, '').includes('\n');
    if (!ranOn) return { line, cells };
    return { line, cells, problem: `A stray quote (") joins lines ${line} to ${next - 1}.` };
  };
}
