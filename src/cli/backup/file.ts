// A backup is gzipped JSON lines: a header, one line an event in log order, and a trailer that
// holds the SHA-256 of the lines before it. It has no positions, which belong to one store.
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { pipeline as connect, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { z } from 'zod';
import { badInput } from '../../domain/common/refusal.ts';
import { type Instant, toIso } from '../../domain/common/time.ts';
import type { NewEvent } from '../../store/event-store.ts';

const FORMAT = 1;
const HEADER_START = '{"batonBackup":';
const GZIP_START = Buffer.from([0x1f, 0x8b]);

export interface BackupEvent extends NewEvent {
  readonly stream: string;
}

const HEADER = z.object({ batonBackup: z.int().positive() });
const TRAILER = z.object({ sha256: z.string() });
const EVENT = z.object({
  stream: z.string().min(1),
  type: z.string(),
  data: z.object({}),
  metadata: z.object({ version: z.int().positive(), subject: z.string(), at: z.number() }),
});

/** The file appears under its name only once it is whole and on disk. */
export async function writeBackup(
  file: string,
  batches: AsyncIterable<readonly BackupEvent[]>,
  now: Instant,
): Promise<void> {
  const hash = createHash('sha256');
  const lineOf = (value: object) => `${JSON.stringify(value)}\n`;
  const hashed = (text: string) => {
    hash.update(text);
    return text;
  };

  async function* text() {
    yield hashed(lineOf({ batonBackup: FORMAT, createdAt: toIso(now) }));
    for await (const batch of batches) {
      const events = batch.map(({ stream, type, data, metadata }) => ({
        stream,
        type,
        data,
        metadata,
      }));
      yield hashed(events.map(lineOf).join(''));
    }
    yield lineOf({ sha256: hash.digest('hex') });
  }

  const partial = `${file}.${randomUUID().slice(0, 8)}.partial`;
  // Opened first: a stream that opens its own file may do so after an early failure has removed it.
  const handle = await open(partial, 'wx', 0o600);
  try {
    await pipeline(text, createGzip(), handle.createWriteStream({ flush: true }));
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}

/**
 * Hands over a backup's events in batches, and answers with its digest. Damage may show only at
 * the end, so read a file through once before acting on it.
 */
export async function readBackup(
  file: string,
  take: (events: BackupEvent[]) => void | Promise<void>,
): Promise<string> {
  const hash = createHash('sha256');
  let lineNumber = 0;
  let digest: string | undefined;

  for await (const lines of linesOf(file)) {
    const events: BackupEvent[] = [];

    for (const line of lines) {
      const value = parseJson(line);
      lineNumber += 1;
      if (digest !== undefined) throw damaged(file, 'it goes on after its end');

      if (lineNumber === 1) checkHeader(file, value);
      else if (EVENT.safeParse(value).success) events.push(value as BackupEvent);
      else digest = TRAILER.safeParse(value).data?.sha256 ?? unreadable(file, lineNumber);

      if (digest === undefined) hash.update(`${line}\n`);
    }
    await take(events);
  }

  if (lineNumber === 0) throw notABackup(file);
  if (digest === undefined) throw cutOff(file);
  if (digest !== hash.digest('hex')) throw damaged(file, 'its checksum does not match');
  return digest;
}

function checkHeader(file: string, value: unknown): void {
  const format = HEADER.safeParse(value).data?.batonBackup;
  if (format === undefined) throw notABackup(file);
  if (format <= FORMAT) return;

  throw badInput(
    'file',
    `${file} has backup format ${format}, from a newer release of Baton. ` +
      `This release reads up to format ${FORMAT}. Upgrade Baton.`,
  );
}

/** The lines that are not blank, a chunk's worth at a time. */
async function* linesOf(file: string): AsyncGenerator<string[]> {
  const filled = (lines: string[]) => lines.map((line) => line.trim()).filter(Boolean);
  let rest: string | undefined;

  try {
    for await (const chunk of (await contentOf(file)).setEncoding('utf8')) {
      // Some other file may be one enormous line.
      if (rest === undefined && !startsLikeBackup(chunk)) throw notABackup(file);
      const lines = `${rest ?? ''}${chunk}`.split('\n');
      rest = lines.pop();
      yield filled(lines);
    }
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw cutOff(file);
    throw code.startsWith('Z_') ? damaged(file, 'it cannot be unpacked') : error;
  }

  if (rest?.trim() && parseJson(rest) === undefined) throw cutOff(file);
  yield filled([rest ?? '']);
}

function startsLikeBackup(text: string): boolean {
  return HEADER_START.startsWith(text.trimStart().slice(0, HEADER_START.length));
}

/** A download, or a look inside, may have unpacked it. */
async function contentOf(file: string): Promise<Readable> {
  const handle = await open(file);
  const start = Buffer.alloc(GZIP_START.length);
  await handle.read(start).finally(() => handle.close());

  const bytes = createReadStream(file);
  if (!start.equals(GZIP_START)) return bytes;
  // The reader of the last stream gets any error.
  return connect(bytes, createGunzip({ chunkSize: 256 * 1024 }), () => {});
}

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function notABackup(file: string) {
  return badInput('file', `${file} is not a Baton backup.`);
}

function cutOff(file: string) {
  return badInput('file', `${file} is cut off: its end is missing.`);
}

function damaged(file: string, reason: string) {
  return badInput('file', `${file} is damaged: ${reason}.`);
}

function unreadable(file: string, lineNumber: number): never {
  throw damaged(file, `line ${lineNumber} is not an event`);
}
