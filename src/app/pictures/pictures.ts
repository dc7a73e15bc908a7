import { hash } from 'node:crypto';
import { badInput, inUse, limitExceeded, notFound } from '../../domain/common/refusal.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { PICTURES_STREAM } from '../../domain/log/streams.ts';
import type { Picture } from '../../domain/picture/events.ts';
import { fileOf, holdersOf, pathOf } from '../../domain/picture/picture.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Caller } from '../access/permissions.ts';
import { newId } from '../ids.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { untilWritten } from '../turns.ts';
import { FITTED_BYTES_MAX, fitForMail } from './fit-for-mail.ts';
import { deleteBytes, writeBytes } from './picture-bytes.ts';

type ReadDeps = Basics & Reads<'pictures' | 'runner'> & Uses<'publicUrl'>;
type WriteDeps = ReadDeps & Uses<'journal' | 'store' | 'turns'>;

const NAME_MAX = 255;

export interface ShownPicture extends Omit<Picture, 'uploadId' | 'format'> {
  readonly path: string;
  readonly url: string;
}

function shown({ publicUrl }: ReadDeps, picture: Picture): ShownPicture {
  const { id, name, width, height, bytes, createdAt } = picture;
  const path = pathOf(picture);
  return { id, name, path, url: publicUrl + path, width, height, bytes, createdAt };
}

/** The same picture again gives the one that is there. */
export async function addPicture(
  app: WriteDeps,
  caller: Caller,
  name: string,
  upload: AsyncIterable<Uint8Array>,
): Promise<ShownPicture> {
  app.authorize(caller, 'draft');
  if (name.length > NAME_MAX) throw badInput('name', `A name has at most ${NAME_MAX} characters.`);
  const file = await received(app, upload);
  // One at a time, since decoding takes far more memory than the file does.
  const fitted = await app.turns.take('decoding', () => fitForMail(file, app.limits));
  // A file named by its own hash was fitted by another Baton. Its path holds only for these bytes.
  const isMoved = name === fileOf({ ...fitted, id: idOf(file) }) && file.length <= FITTED_BYTES_MAX;
  const { data, ...size } = isMoved ? { ...fitted, data: file } : fitted;

  const id = idOf(data);
  const described = { ...size, name, bytes: data.length, uploadId: newId() };
  const own = { id, uploadId: described.uploadId };
  let isStored = false;

  const picture = await inTurn(app, async () => {
    const { revision } = app.models.pictures;
    if (app.models.pictures.get(id)) return app.models.pictures.get(id);

    if (!isStored) await writeBytes(app, own, data);
    isStored = true;
    const added: LogFact = { type: 'PictureAdded', subject: id, data: described };
    await app.journal.append(PICTURES_STREAM, revision, [added], caller.name);
    return app.models.pictures.get(id);
  });
  if (isStored && picture.uploadId !== own.uploadId) await deleteBytes(app, own);
  return shown(app, picture);
}

function idOf(data: Buffer): string {
  return hash('sha256', data).slice(0, 32);
}

async function received({ limits }: Basics, upload: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of upload) {
    size += chunk.length;
    if (size > limits.pictureBytes) {
      const message = `A picture's file has at most ${limits.pictureBytes} bytes.`;
      throw limitExceeded('pictureBytes', message, 'file');
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function deletePicture(app: WriteDeps, caller: Caller, id: string): Promise<void> {
  app.authorize(caller, 'edit');
  const deleted = await inTurn(app, async () => {
    const picture = app.models.pictures.get(id);
    if (!picture) throw notFound('picture', id);
    const holders = holdersOf(app.catalog, picture);
    if (holders.length > 0) throw inUse(`"${picture.name}"`, holders);

    const fact: LogFact = { type: 'PictureDeleted', subject: id, data: { name: picture.name } };
    const { revision } = app.models.pictures;
    const isWritten = await app.journal.append(PICTURES_STREAM, revision, [fact], caller.name);
    return isWritten ? picture : undefined;
  });
  await deleteBytes(app, deleted);
}

function inTurn<T>(app: WriteDeps, attempt: () => Promise<T | undefined>): Promise<T> {
  return app.turns.take(PICTURES_STREAM, () =>
    untilWritten(async () => {
      await app.models.runner.caughtUp();
      return attempt();
    }),
  );
}

export function listPictures(
  app: ReadDeps,
  caller: Caller,
  { first, after }: PageRequest,
): Page<ShownPicture> {
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  const { pictures } = app.models;
  const found = pictures.before(after ? numberCursor(after) : pictures.revision + 1, first + 1);
  const rows = found.slice(0, first);
  return {
    nodes: rows.map(({ picture }) => shown(app, picture)),
    pageInfo: {
      hasNextPage: found.length > first,
      endCursor: rows.at(-1)?.revision.toString() ?? null,
    },
    totalCount: pictures.count(),
  };
}

/** For anyone. It may have been uploaded to another node a moment ago. */
export async function pictureNamed(app: ReadDeps, file: string): Promise<Picture | undefined> {
  const find = () => whenCurrent(async () => app.models.pictures.get(file.split('.')[0] ?? ''));
  const picture = (await find()) ?? (await app.models.runner.caughtUp().then(find));
  return picture && fileOf(picture) === file ? picture : undefined;
}
