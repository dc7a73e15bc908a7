// A picture's bytes, in a stream of their own.
import { isEvent } from '../../domain/log/events.ts';
import { pictureStream } from '../../domain/log/streams.ts';
import type { Picture } from '../../domain/picture/events.ts';
import { type Entry, SYSTEM_ACTOR } from '../journal.ts';
import type { Uses } from '../services.ts';

type Stored = Pick<Picture, 'id' | 'uploadId'>;

/** Small enough for every store, and for a reader that takes a thousand events at a time. */
const PART_BYTES = 48 * 1024;

export async function writeBytes(app: Uses<'journal'>, { id, uploadId }: Stored, data: Buffer) {
  const entries: Entry[] = [];
  for (let start = 0; start < data.length; start += PART_BYTES) {
    const base64 = data.toString('base64', start, start + PART_BYTES);
    entries.push({
      stream: pictureStream(uploadId),
      fact: { type: 'PicturePartStored', subject: id, data: { base64 } },
    });
  }
  await app.journal.appendMany(entries, SYSTEM_ACTOR);
}

/** Gives nothing if another node has just deleted them. */
export async function readBytes(app: Uses<'store'>, picture: Picture): Promise<Buffer | undefined> {
  const events = await app.store.readStream(pictureStream(picture.uploadId));
  const data = Buffer.concat(
    events
      .filter((event) => isEvent(event, 'PicturePartStored'))
      .map((part) => Buffer.from(part.data.base64, 'base64')),
  );
  return data.length === picture.bytes ? data : undefined;
}

export async function deleteBytes(app: Uses<'journal' | 'store'>, { uploadId }: Stored) {
  const stream = pictureStream(uploadId);
  const marker = { type: 'StreamDeleted', subject: stream, data: {} } as const;
  await app.journal.append(stream, 'any', [marker], SYSTEM_ACTOR);

  const last = (await app.store.readStream(stream)).at(-1);
  if (last) await app.journal.truncate([{ stream, keepFrom: last.revision }]);
}
