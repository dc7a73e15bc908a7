import type { Sharp } from 'sharp';
import type { Limits } from '../../domain/common/limits.ts';
import { badInput, limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import type { PictureFormat } from '../../domain/picture/events.ts';

/** Twice a mail's width, for dense screens. */
const WIDTH_MAX = 1200;
export const FITTED_BYTES_MAX = 5 * 1024 * 1024;
/** A PNG that is heavier than this is a photo, which JPEG holds in a fraction of the bytes. */
const PHOTO_BYTES = 500 * 1024;

/** How each kind of file starts. Nothing else gets as far as a decoder. */
const SIGNATURES = {
  png: /^\x89PNG\r\n/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8[79]a/,
  webp: /^RIFF.{4}WEBP/s,
};
type Upload = keyof typeof SIGNATURES;

export interface Fitted {
  readonly data: Buffer;
  readonly format: PictureFormat;
  readonly width: number;
  readonly height: number;
}

/** Decodes a picture and encodes it afresh: upright, no wider than a mail needs, with no metadata. */
export async function fitForMail(file: Buffer, limits: Limits): Promise<Fitted> {
  const kind = kindOf(file);
  const { default: sharp } = await import('sharp');
  // Phones write JPEGs that decode whole with a warning.
  const image = sharp(file, { animated: true, failOn: 'error', limitInputPixels: false });

  const fitted = await reencode(image, kind, limits).catch((error) => {
    if (error instanceof Refusal) throw error;
    throw badInput('file', `This ${kind.toUpperCase()} file is damaged or cut short.`);
  });
  if (fitted.data.length <= FITTED_BYTES_MAX) return fitted;
  throw badInput(
    'file',
    'Even scaled down, this picture is over 5 MB, which is too heavy for a mail. Crop or shorten it.',
  );
}

function kindOf(file: Buffer): Upload {
  const start = file.toString('latin1', 0, 12);
  const kind = (Object.keys(SIGNATURES) as Upload[]).find((each) => SIGNATURES[each].test(start));
  if (kind) return kind;

  if (file.length === 0) throw badInput('file', 'The file is empty.');
  const advice = 'Mail programs do not show other kinds, such as SVG or HEIC.';
  throw badInput('file', `This file is not a PNG, JPEG, GIF or WebP picture. ${advice}`);
}

async function reencode(image: Sharp, kind: Upload, { picturePixels }: Limits): Promise<Fitted> {
  // The height is that of all frames.
  const { width, height, pages = 1, hasAlpha } = await image.metadata();
  if (width * height > picturePixels) {
    const message = `A picture has at most ${picturePixels} pixels in all its frames, not ${width * height}.`;
    throw limitExceeded('picturePixels', message, 'file');
  }

  image.autoOrient().resize({ width: WIDTH_MAX, withoutEnlargement: true });
  if (kind === 'gif' || pages > 1) return encode(image, 'gif');
  if (kind === 'jpeg' || (kind === 'webp' && !hasAlpha)) return encode(image, 'jpeg');

  const png = await encode(image, 'png');
  const isPhoto = png.data.length > PHOTO_BYTES && (!hasAlpha || (await image.stats()).isOpaque);
  return isPhoto ? encode(image, 'jpeg') : png;
}

async function encode(image: Sharp, format: PictureFormat): Promise<Fitted> {
  const options = format === 'jpeg' ? { quality: 85 } : {};
  const encoder = image.clone().toFormat(format, options);
  const { data, info } = await encoder.toBuffer({ resolveWithObject: true });
  return { data, format, width: info.width, height: info.pageHeight ?? info.height };
}
