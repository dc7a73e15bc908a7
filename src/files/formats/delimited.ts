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

/** What a sender says of its text, which is then not worked out from the sample. */
export interface Layout {
  readonly delimiter?: string;
  /** The column names of a text that has no header. */
  readonly headers?: readonly string[];
}

export function delimitedReadings(
  text: Text,
  sample: string,
  context: ReadContext,
  { delimiter: stated, headers }: Layout = {},
): Reading[] {
  const formats = stated === undefined ? FORMATS : [{ delimiter: stated, format: 'CSV' }];

  return formats.map(({ delimiter, format }) => {
    const records = parseWhole(sample, {
      ...parserOptions(delimiter),
      to: SAMPLE_ROWS,
      // The sample may end inside a quoted value.
      skip_records_with_error: true,
    });
    const toRow = lineCounter(delimiter);
    const rows = records.map((record) => toRow({ record, raw: `${record.join(delimiter)}\n` }));
    const header = headers ? { line: 0, names: headers, known: 0 } : findHeader(rows, context);

    const table: Table = {
      format,
      unit: 'line',
      favoursDecimalPoint: delimiter === ',',
      ...namedRows(header, () => readGrid(text, delimiter)),
    };
    return { table, header, fit: fitOf(rows, header) };
  });
}

/** A header that we recognise counts most, then rows that fit it. The first wins a tie. */
export function bestOf(readings: readonly Reading[]): Reading {
  const score = ({ header, fit }: Reading) =>
    Math.min(header.known, 2) + fit + (header.names.length > 1 ? 0.01 : 0);
  return readings.reduce((best, reading) => (score(reading) > score(best) ? reading : best));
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
  const edge = delimiter.replace(/[^\w\s]/g, '\\$&');
  const wellQuoted = new RegExp(`(?<=^|${edge}) *"[^"]*(""[^"]*)*" *(?=${edge}|$)`, 'g');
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
