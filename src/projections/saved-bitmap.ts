import { RoaringBitmap32 } from 'roaring-wasm';

/** As text, to be saved with the checkpoint. */
export function encodeBitmap(rows: RoaringBitmap32): string {
  return Buffer.from(rows.serialize('portable')).toString('base64');
}

export function decodeBitmap(text: string | undefined): RoaringBitmap32 {
  if (text === undefined) return new RoaringBitmap32();
  return RoaringBitmap32.deserialize(Buffer.from(text, 'base64'), 'portable');
}
