import type { Source } from '../source.ts';
import { badFile, type ReadContext } from '../table.ts';
import { decoderOf } from './encoding.ts';

/** Decoded text in chunks, from the start at each call. Every line ends in `\n` alone. */
export type Text = () => AsyncIterable<string>;

export const LINE_CHARS_MAX = 1_000_000;
const SAMPLE_CHARS = 128 * 1024;

export function textOf(source: Source, context: ReadContext): Text {
  const decode = decoderOf(source, context);
  return () => withPlainLineEnds(decode());
}

/** The start of the text, for telling its format. */
export async function sampleOf(text: Text): Promise<string> {
  let sample = '';
  for await (const chunk of text()) {
    sample += chunk;
    if (sample.length < SAMPLE_CHARS) continue;
    return sample.slice(0, sample.lastIndexOf('\n', SAMPLE_CHARS) + 1 || SAMPLE_CHARS);
  }
  return sample;
}

export async function* linesOf(text: Text): AsyncIterable<{ line: number; content: string }> {
  let line = 1;
  let rest = '';

  for await (const chunk of text()) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    for (const content of lines) yield { line: line++, content };
    if (rest.length > LINE_CHARS_MAX) {
      throw badFile(`Line ${line} is longer than ${LINE_CHARS_MAX} characters.`, line);
    }
  }
  yield { line, content: rest };
}

async function* withPlainLineEnds(chunks: AsyncIterable<string>): AsyncIterable<string> {
  let endedInReturn = false;

  for await (const chunk of chunks) {
    if (chunk === '') continue;
    const fresh: string = endedInReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    endedInReturn = fresh.endsWith('\r');
    yield fresh.replace(/\r\n?/g, '\n').replaceAll('\ufeff', '');
  }
}
