import { badFile } from '../table.ts';
import { LINE_CHARS_MAX } from './text.ts';

// Strings are matched, even when cut short, so that nothing inside one is touched.
const STRING_OR_LIBERTY =
  /"[^"\\]*(?:\\.[^"\\]*)*("|\\?$)|(?:\/\/|```).*|NaN|-?Infinity|,(?=\s*[\]}])/g;

/** Mends what people and Python add to JSON: comments, fences, last commas, NaN and Infinity. */
export function toStrictJson(text: string): string {
  return text.replace(STRING_OR_LIBERTY, (found) => {
    if (found.startsWith('"')) return found;
    // Empty text is an empty cell, where null would clear the field.
    return /^[-IN]/.test(found) ? '""' : '';
  });
}

export async function* toStrictJsonChunks(chunks: AsyncIterable<string>): AsyncIterable<string> {
  let rest = '';

  for await (const chunk of chunks) {
    const text = rest + chunk;
    const end = endOfLastString(text);
    rest = text.slice(end);
    if (rest.length > LINE_CHARS_MAX) {
      throw badFile(`The JSON has a value of over ${LINE_CHARS_MAX} characters.`);
    }
    yield toStrictJson(text.slice(0, end));
  }
  yield toStrictJson(rest);
}

/** A place to cut that is inside no string, comment or word. */
function endOfLastString(text: string): number {
  let end = 0;
  for (const { index, 0: found, 1: closing } of text.matchAll(STRING_OR_LIBERTY)) {
    if (closing === '"') end = index + found.length;
  }
  return end;
}
