import type { Instant } from '../common/time.ts';

/** What every mail program shows. */
export type PictureFormat = 'jpeg' | 'png' | 'gif';

interface Described {
  readonly name: string;
  readonly format: PictureFormat;
  readonly width: number;
  readonly height: number;
  readonly bytes: number;
  /** Names the stream of its parts. It is new for each upload, so a deletion cannot hit a later one. */
  readonly uploadId: string;
}

export interface Picture extends Described {
  /** A hash of its bytes. */
  readonly id: string;
  readonly createdAt: Instant;
}

/** The subject of each is the picture. */
export interface PictureEventData {
  PicturePartStored: { readonly base64: string };
  /** All its parts are stored. */
  PictureAdded: Described;
  PictureDeleted: { readonly name: string };
}
