import type { ReadContext, Table } from '../table.ts';
import { withoutInvisibles } from '../values/text.ts';
import type { Reading } from './delimited.ts';
import { findHeader, fitOf, type GridRow, isDecoration, namedRows, SAMPLE_ROWS } from './grid.ts';
import { linesOf, type Text } from './text.ts';

type Split = (line: string) => string[];

/** A gap between two columns, and where the name of the one on its right ends. */
interface Cut {
  readonly at: number;
  readonly nameEnd: number;
}

const FIT_MIN = 0.6;
const byWords: Split = (line) => line.trim().split(/\s+/);
const byWideGaps: Split = (line) => line.trim().split(/\s{2,}|\t/);

/** Text whose columns are set apart by spaces, lined up or not. */
export function alignedReadings(text: Text, sample: string, context: ReadContext): Reading[] {
  const lines = sample.split('\n', SAMPLE_ROWS).map(withoutInvisibles);
  const gridBy = (split: Split) =>
    lines.map((content, index) => ({ line: index + 1, cells: split(content) }));

  const headerLines = [byWideGaps, byWords].map((split) => findHeader(gridBy(split), context).line);
  const byPosition = headerLines.flatMap((line) => positionalSplit(lines.slice(line - 1)) ?? []);

  const readings = [...byPosition, byWords, byWideGaps].map((split) => {
    const rows = gridBy(split);
    const header = findHeader(rows, context);
    const table: Table = {
      format: 'space-aligned text',
      unit: 'line',
      favoursDecimalPoint: false,
      ...namedRows(header, () => readGrid(text, split, header.names.length)),
    };
    return { table, header, fit: fitOf(rows, header) };
  });
  return readings.filter(({ fit }) => fit >= FIT_MIN);
}

async function* readGrid(text: Text, split: Split, width: number): AsyncIterable<GridRow> {
  for await (const { line, content } of linesOf(text)) {
    const cells = split(withoutInvisibles(content));
    // With no delimiter to hold its place, a missing value would shift the others.
    const problem = `The line has ${cells.length} values, but the header has ${width} columns.`;
    yield cells.length === width ? { line, cells } : { line, cells, problem };
  }
}

/** Cuts where every line has a space, which allows for empty cells and spaces inside values. */
function positionalSplit(lines: readonly string[]): Split | undefined {
  const [header = '', ...rows] = lines.filter((line) => !isDecoration([line.trim()]));
  const cuts = columnCuts(header, rows);
  const split: Split = (line) => {
    const ends = cuts.map((cut) => cutIn(line, cut));
    if (ends.includes(undefined)) return byWideGaps(line);
    return [0, ...ends].map((start, index) => line.slice(start, ends[index]).trim());
  };

  const cutsCleanly = [header, ...rows].every((line) => !/\s\s/.test(split(line).join('|')));
  return cuts.length > 0 && cutsCleanly ? split : undefined;
}

/** A line beyond the sample may run over a cut. A number that grew leftwards takes it along. */
function cutIn(line: string, { at, nameEnd }: Cut): number | undefined {
  if (isSpace(line, at)) return at;

  const wordEnd = `${line} `.indexOf(' ', at);
  return wordEnd === nameEnd && line.includes(' ') ? line.lastIndexOf(' ', at) : undefined;
}

function columnCuts(header: string, rows: readonly string[]): Cut[] {
  const isGap = (at: number) => isSpace(header, at) && rows.every((row) => isSpace(row, at));
  const words = [...header.matchAll(/\S+/g)].map(({ index, 0: word }) => ({
    start: index,
    end: index + word.length,
  }));

  return words.flatMap(({ start, end }, index) => {
    const previous = words[index - 1];
    if (!previous) return [];

    // The second word of "First Name" has a single space before it and no values below it.
    const hasValues = rows.some((row) => row.slice(start, end).trim() !== '');
    if (start - previous.end === 1 && !hasValues) return [];

    for (let at = start - 1; at >= previous.end; at--) if (isGap(at)) return [{ at, nameEnd: end }];
    return [];
  });
}

function isSpace(line: string, at: number): boolean {
  return (line[at] ?? ' ') === ' ';
}
