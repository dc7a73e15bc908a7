import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { badInput } from '../../domain/common/refusal.ts';
import type { Source } from '../source.ts';
import { badFile, type ReadContext } from '../table.ts';

/** Decoded text in chunks, from the start at each call. Every line ends in `\n` alone. */
export type Text = () => AsyncIterable<string>;

export const LINE_CHARS_MAX = 1_000_000;
const SAMPLE_CHARS = 128 * 1024;

// Bytes that Western text in Windows-1252 does not have.
const NOT_WESTERN = [
  /[\x80-\xff]{4}/, // another alphabet
  /([\x82-\x9f][\x40-\xfc]){3}/, // Shift JIS
  /[\x81\x8d\x8f\x90\x9d]/, // unassigned
  /[a-z][\x82-\x84\x86-\x8a\x8e\x9f][a-z]/, // rare signs that are accents on old Macs and in DOS
];

export function textOf(source: Source, context: ReadContext): Text {
  if (context.encoding !== undefined && !iconv.encodingExists(context.encoding)) {
    throw badInput('encoding', `"${context.encoding}" is not an encoding. Try windows-1250.`);
  }
  return () => withPlainLineEnds(decode(source, context));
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

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

async function* decode(source: Source, context: ReadContext): AsyncIterable<string> {
  let decoder: Decoder | undefined;

  for await (const chunk of source.bytes()) {
    if (!decoder) {
      const encoding = wideEncodingOf(chunk) ?? context.encoding;
      decoder = encoding ? iconv.getDecoder(encoding) : utf8OrWindowsDecoder(context);
    }
    yield decoder.write(chunk);
  }
  yield decoder?.end() ?? '';
}

/** UTF-16 and UTF-32 show in a byte-order mark, or in the zero bytes beside ASCII letters. */
function wideEncodingOf(start: Buffer): string | undefined {
  const hex = start.toString('hex', 0, 4);
  if (hex === 'fffe0000' || hex === '0000feff') return 'utf-32';
  if (/^fffe|^..00..00/.test(hex)) return 'utf-16le';
  if (/^feff|^00..00../.test(hex)) return 'utf-16be';
  return undefined;
}

/** Decides line by line, because files that were joined or appended to often mix the two. */
function utf8OrWindowsDecoder(context: ReadContext): Decoder {
  let rest: Buffer = Buffer.alloc(0);

  function decodeLine(latin1: string): string {
    const bytes = Buffer.from(latin1, 'latin1');
    if (isUtf8(bytes)) return bytes.toString();
    if (NOT_WESTERN.some((pattern) => pattern.test(latin1))) {
      throw badFile(
        'The text is neither UTF-8, UTF-16 nor Windows-1252. Name its encoding, ' +
          'as in --encoding windows-1251 (or shift_jis, gbk, euc-kr, macintosh, cp850).',
      );
    }
    context.note('Text that is not UTF-8 was read as Windows-1252. --encoding names another.');
    return iconv.decode(bytes, 'windows-1252');
  }

  function decodeLines(bytes: Buffer): string {
    if (isUtf8(bytes)) return bytes.toString();
    return bytes.toString('latin1').replace(/[^\r\n]+/g, decodeLine);
  }

  return {
    write(chunk) {
      const bytes = Buffer.concat([rest, chunk]);
      const afterLastAscii = bytes.findLastIndex((byte) => byte < 0x80) + 1;
      rest = bytes.subarray(afterLastAscii);
      if (rest.length > LINE_CHARS_MAX) throw badFile('This is not a text file.');
      return decodeLines(bytes.subarray(0, afterLastAscii));
    },
    end: () => decodeLines(rest),
  };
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
