import { pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import { badInput, limitExceeded, type Refusal } from '../../domain/common/refusal.ts';
import { obviousPath } from '../../files/column-names.ts';
import { jsonTable } from '../../files/formats/json.ts';
import { sampleOf, type Text, textOf } from '../../files/formats/text.ts';
import { isIdentifierPath, nest } from '../../files/paths.ts';
import { badFile, type ReadContext, type Row } from '../../files/table.ts';

export interface UploadOptions {
  readonly headers?: readonly string[];
  readonly delimiter: string;
  /** The most that may be read without a record coming to its end. */
  readonly recordBytesMax: number;
}

const CONTEXT: ReadContext = {
  // An event's own lists, such as `items`, must not be taken for the list of events.
  isKnownColumn: (name) => isIdentifierPath(obviousPath(name, true)),
  isIdentifier: (name) => isIdentifierPath(obviousPath(name, true)),
  note: () => {},
};

/** The records of a JSON list, JSON Lines or CSV as they arrive, or why one cannot be read. */
export async function* readUpload(
  body: AsyncIterable<Buffer>,
  options: UploadOptions,
): AsyncIterable<JsonObject | Refusal> {
  let unfinishedBytes = 0;
  async function* bytes() {
    for await (const chunk of body) {
      unfinishedBytes += chunk.length;
      if (unfinishedBytes > options.recordBytesMax) {
        throw limitExceeded('bodyBytes', `A record has at most ${options.recordBytesMax} bytes.`);
      }
      yield chunk;
    }
  }

  const { sample, text } = await peek(textOf({ name: 'body', bytes }, CONTEXT));
  if (sample.trim() === '') throw badInput('body', 'The body is empty. Send JSON or CSV.');

  const json = options.headers ? undefined : jsonTable(text, sample, CONTEXT);
  for await (const row of json?.rows() ?? readCsv(text, options)) {
    unfinishedBytes = 0;
    yield 'problem' in row ? badFile(row.problem) : nest(new Map(row.cells));
  }
}

/** Reads the start of a text that can be read only once, and gives the whole of it again. */
async function peek(once: Text): Promise<{ sample: string; text: Text }> {
  const rest = once()[Symbol.asyncIterator]();
  const start: string[] = [];

  async function* more(keep: boolean) {
    for (let next = await rest.next(); !next.done; next = await rest.next()) {
      if (keep) start.push(next.value);
      yield next.value;
    }
  }
  async function* text() {
    yield* start.splice(0);
    yield* more(false);
  }
  return { sample: await sampleOf(() => more(true)), text };
}

async function* readCsv(text: Text, { headers, delimiter }: UploadOptions): AsyncIterable<Row> {
  const parser = parse({ delimiter, relax_column_count: true, skip_empty_lines: true, trim: true });
  let columns = headers;

  try {
    // A failure destroys the parser, so the loop is what hears of it.
    for await (const values of pipeline(text(), parser, () => {}) as AsyncIterable<string[]>) {
      const line = parser.info.lines;
      if (!columns) columns = values;
      else if (values.length === columns.length)
        yield { line, cells: new Map(cellsOf(columns, values)) };
      else
        yield {
          line,
          problem: `The row has ${values.length} values for ${columns.length} columns.`,
        };
    }
  } catch (error) {
    throw error instanceof CsvError
      ? badInput('body', `The CSV is broken. ${error.message}`)
      : error;
  }
}

/** An empty cell changes nothing. */
function cellsOf(columns: readonly string[], values: readonly string[]): [string, Json][] {
  return values.flatMap((value, index) => (value === '' ? [] : [[columns[index] ?? '', value]]));
}
