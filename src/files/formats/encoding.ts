import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { detect } from 'jschardet';
import { badInput } from '../../domain/common/refusal.ts';
import type { Source } from '../source.ts';
import { badFile, type ReadContext } from '../table.ts';

const SAMPLE_BYTES = 128 * 1024;
/** What spreadsheets save in. Rarer encodings would win by chance on a few names. */
const DETECTED = `utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 windows-1250 windows-1251
  windows-1252 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 cp874 cp932 cp949
  gb18030 big5hkscs mac-roman`.split(/\s+/);
/** Addresses and numbers would outweigh the few cells that tell. */
const ASCII_CELL = /(?<=^|[,;\t\n])[ -+\--:<-~\r]*[,;\t\n]/g;

/** Decodes from the start at each call, in the encoding that was named or else detected. */
export function decoderOf(source: Source, context: ReadContext): () => AsyncIterable<string> {
  let { encoding } = context;
  if (encoding !== undefined && !iconv.encodingExists(encoding)) {
    throw badInput('encoding', `"${encoding}" is not an encoding. Try windows-1250.`);
  }

  return async function* () {
    let decoder: ReturnType<typeof iconv.getDecoder> | undefined;

    for await (const chunk of encoding ? source.bytes() : withSampleWhole(source.bytes())) {
      if (!encoding && isPlain(chunk)) {
        yield chunk.toString();
        continue;
      }
      encoding ??= detectIn(chunk, context);
      decoder ??= iconv.getDecoder(encoding);
      yield decoder.write(chunk);
    }
    yield decoder?.end() ?? '';
  };
}

function detectIn(sample: Buffer, context: ReadContext): string {
  const telling = sample.toString('latin1').replace(ASCII_CELL, '');
  const detected = detect(telling, { detectEncodings: DETECTED }).encoding;
  if (!detected) throw badFile('This is not a text file.');

  const encoding = detected.toLowerCase().replace(/-sig$/, '');
  context.noteEncoding?.(encoding);
  return encoding;
}

/** Such bytes read alike in every encoding but UTF-16 and UTF-32, which have zeros. */
function isPlain(chunk: Buffer): boolean {
  return isAscii(chunk) && !chunk.includes(0);
}

/** Joins the first chunk that is not plain with those after it, which makes the sample. */
async function* withSampleWhole(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let sample: Buffer | undefined = Buffer.alloc(0);

  for await (const chunk of chunks) {
    if (!sample || (sample.length === 0 && isPlain(chunk))) {
      yield chunk;
      continue;
    }
    sample = Buffer.concat([sample, chunk]);
    if (sample.length < SAMPLE_BYTES) continue;
    yield sample;
    sample = undefined;
  }
  if (sample) yield sample;
}
