import { Tokenizer, TokenParser } from '@streamparser/json';
import {
  isJsonObject,
  type Json,
  type JsonObject,
  nestsDeeperThan,
} from '../../domain/common/json.ts';
import { DEFAULT_LIMITS } from '../../domain/common/limits.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { badFile, messageOf, type ReadContext, type Row, type Table } from '../table.ts';
import { cleanText } from '../values/text.ts';
import { toStrictJson, toStrictJsonChunks } from './loose-json.ts';
import { linesOf, type Text } from './text.ts';

const JSON_START = /^\s*(\{\s*["}]|\[\s*[{["\]])/;
const LONG_NUMBER = /\d{16}/;

/** Reads a list, a list inside a wrapper, or one object after another. Undefined if not JSON. */
export function jsonTable(text: Text, sample: string, context: ReadContext): Table | undefined {
  const start = toStrictJson(sample).trim();
  if (!JSON_START.test(start)) return undefined;

  const selector = selectorFor(start, context);
  const common = { favoursDecimalPoint: true };
  return selector
    ? { ...common, format: 'JSON', unit: 'record', rows: () => readDocument(text, selector) }
    : { ...common, format: 'JSON Lines', unit: 'line', rows: () => readLines(text) };
}

/** Where the records are in the document. Undefined for JSON Lines. */
function selectorFor(start: string, context: ReadContext): string | undefined {
  if (start.startsWith('[')) return '$.*';

  const [first = '', second] = start.split(/\s*\n/, 2);
  const isWholeObject = (line: string) => line.startsWith('{') && 'cells' in parseLine(0, line);
  if (second !== undefined && isWholeObject(first)) return undefined;

  const list = wrappedList(start, context);
  if (list) return `$.${list}.*`;
  return second !== undefined && isWholeObject(second) ? undefined : '$';
}

/** The path of the list in `{ "count": 2, "contacts": [{ "email": … }] }`. */
function wrappedList(start: string, context: ReadContext): string | undefined {
  let list: string | undefined;
  let isRecord = false;

  const parser = streamParser(undefined, (_value, path) => {
    const index = path.findIndex((key) => typeof key === 'number');
    const key = String(path.at(-1));
    if (path.length === 1 && context.isIdentifier(key)) isRecord = true;
    if (index > 0 && context.isKnownColumn(key)) list ??= path.slice(0, index).join('.');
  });
  try {
    parser.write(start);
  } catch {
    // Reading the whole document reports the same fault, with its place.
  }
  return isRecord ? undefined : list;
}

export async function* readLines(text: Text): AsyncIterable<Row> {
  for await (const { line, content } of linesOf(text)) {
    const json = toStrictJson(content).trim();
    if (json !== '') yield parseLine(line, json);
  }
}

function parseLine(line: number, json: string): Row {
  try {
    let value: unknown = JSON.parse(json);
    if (LONG_NUMBER.test(json)) streamParser('$', (exact) => (value = exact)).write(json);
    return toRow(line, value);
  } catch (error) {
    return { line, problem: `The line is not valid JSON: ${messageOf(error)}.` };
  }
}

async function* readDocument(text: Text, selector: string): AsyncIterable<Row> {
  const rows: Row[] = [];
  let count = 0;
  const parser = streamParser(selector, (value) => rows.push(toRow(++count, value)));

  try {
    for await (const chunk of toStrictJsonChunks(text())) {
      parser.write(chunk);
      yield* rows.splice(0);
    }
    parser.end();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const place = count === 0 ? 'in the first record' : `after record ${count}`;
    throw badFile(`The JSON is broken or cut short ${place}: ${messageOf(error)}`, count + 1);
  }
}

/** Keeps the digits of an id that is too long for a floating-point number. */
class ExactTokenizer extends Tokenizer {
  lastDigits: string | undefined;

  protected override parseNumber(digits: string): number {
    const number = Number(digits);
    this.lastDigits = /^\d+$/.test(digits) && !Number.isSafeInteger(number) ? digits : undefined;
    return number;
  }
}

function streamParser(
  selector: string | undefined,
  onValue: (value: unknown, path: readonly unknown[]) => void,
) {
  const tokenizer = new ExactTokenizer();
  const paths = selector === undefined ? undefined : [selector];
  const parser = new TokenParser({ paths, keepStack: false, separator: '' });

  tokenizer.onToken = ({ token, value }) => {
    parser.write({ token, value: (typeof value === 'number' && tokenizer.lastDigits) || value });
  };
  parser.onValue = ({ value, key, stack }) => {
    onValue(value, [...stack.slice(1).map((level) => level.key), key]);
  };
  return {
    write: (json: string) => tokenizer.write(json),
    end() {
      tokenizer.end();
      parser.end();
    },
  };
}

function toRow(line: number, value: unknown): Row {
  if (!isJsonObject(value)) return { line, problem: 'The record is not a JSON object.' };
  if (nestsDeeperThan(value, DEFAULT_LIMITS.nesting)) {
    return { line, problem: `The record nests more than ${DEFAULT_LIMITS.nesting} levels deep.` };
  }
  return { line, cells: new Map(flatten(value, '')) };
}

/** Nested keys become columns such as `customer.email`. A dot inside a nested key is escaped. */
function* flatten(object: JsonObject, prefix: string): Iterable<[string, Json]> {
  for (const [key, raw] of Object.entries(object)) {
    const column = prefix ? `${prefix}.${key.replaceAll('.', '\\.')}` : key;
    const value = typeof raw === 'string' ? cleanText(raw) : raw;
    if (isJsonObject(value)) yield* flatten(value, column);
    else if (value !== '') yield [column, value];
  }
}
