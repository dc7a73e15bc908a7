import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import yauzl from 'yauzl';
import { Refusal } from '../domain/common/refusal.ts';
import { badFile, messageOf } from './table.ts';
import type { Workspace } from './workspace.ts';

/** Bytes that can be read any number of times. */
export interface Source {
  readonly name: string;
  /** Set when the bytes are exactly those of a file on disk. */
  readonly path?: string;
  bytes(): AsyncIterable<Buffer>;
}

/** The parts of an xlsx file, by their path inside it. */
export interface Workbook {
  readonly name: string;
  readonly parts: ReadonlyMap<string, Source>;
}

const NESTING_MAX = 3;
const GZIP = '1f8b';
const ZIP = '504b0304';
const UNREADABLE_SIGNATURES = new Map([
  ['d0cf11e0', 'an old (.xls) or password-protected Excel file'],
  ['25504446', 'a PDF'],
  ['50415231', 'a Parquet file'],
  ['377abcaf', 'a 7z archive'],
  ['52617221', 'a RAR archive'],
]);
const ARCHIVE_CLUTTER =
  /(^|\/)(__MACOSX\/|\.|readme|thumbs\.db|desktop\.ini)|\/$|\.(md|pdf|html?)$/i;

export function fileSource(path: string, name: string): Source {
  return { name, path, bytes: () => createReadStream(path) };
}

/** Opens gzip and zip wrappings, which are known by their content and not by their name. */
export async function unpack(
  source: Source,
  workspace: Workspace,
  depth = 0,
): Promise<(Source | Workbook)[]> {
  if (depth > NESTING_MAX) throw badFile(`Archives are nested more than ${NESTING_MAX} deep.`);

  const signature = await signatureOf(source);
  const unreadable = UNREADABLE_SIGNATURES.get(signature);
  if (unreadable) throw badFile(`This is ${unreadable}. Save it as CSV or as a plain xlsx file.`);
  if (signature.startsWith(GZIP)) return unpack(gunzipped(source, workspace), workspace, depth + 1);
  if (signature !== ZIP) return [source];

  const parts = await zipEntries(source, workspace);
  if (parts.has('xl/workbook.xml')) return [{ name: source.name, parts }];
  if (['mimetype', '[Content_Types].xml', 'Index/Document.iwa'].some((part) => parts.has(part))) {
    throw badFile('This is an office document, but not xlsx. Save it as CSV or xlsx.');
  }

  const contents = [];
  for (const [name, part] of parts) {
    if (!ARCHIVE_CLUTTER.test(name)) contents.push(...(await unpack(part, workspace, depth + 1)));
  }
  if (contents.length === 0) throw badFile('The archive holds no data files.');
  return contents;
}

async function signatureOf(source: Source): Promise<string> {
  for await (const chunk of source.bytes()) return chunk.toString('hex', 0, 4);
  return '';
}

function gunzipped(source: Source, workspace: Workspace): Source {
  // A failure destroys the last stream, so its reader is the one who hears of it.
  return packedSource(source.name, workspace, async () =>
    pipeline(source.bytes(), createGunzip(), () => {}),
  );
}

async function zipEntries(source: Source, workspace: Workspace): Promise<Map<string, Source>> {
  const path = source.path ?? (await workspace.spool(source.bytes()));
  const parts = new Map<string, Source>();

  try {
    const zip = await yauzl.openPromise(path, { autoClose: false });
    workspace.onClose(() => zip.close());

    for await (const entry of zip.eachEntry()) {
      if (entry.isEncrypted()) throw new Error('it has a password');
      const name = `${source.name}/${entry.fileName}`;
      parts.set(
        entry.fileName,
        packedSource(name, workspace, () => zip.openReadStreamPromise(entry)),
      );
    }
  } catch (error) {
    throw cannotUnpack(error);
  }
  return parts;
}

function packedSource(
  name: string,
  workspace: Workspace,
  open: () => Promise<AsyncIterable<Buffer>>,
): Source {
  // It is read several times, and each byte counts once.
  let counted = 0;

  return {
    name,
    async *bytes() {
      let read = 0;
      try {
        for await (const chunk of await open()) {
          read += chunk.length;
          workspace.countUnpacked(Math.max(0, read - counted));
          counted = Math.max(counted, read);
          yield chunk;
        }
      } catch (error) {
        throw error instanceof Refusal ? error : cannotUnpack(error);
      }
    },
  };
}

function cannotUnpack(error: unknown): Error {
  return badFile(`The file is damaged or cannot be unpacked: ${messageOf(error)}.`);
}
