import { type Catalog, KINDS, NOUNS } from '../catalog/catalog.ts';
import { allLive } from '../catalog/lookup.ts';
import type { Dependent } from '../common/refusal.ts';
import type { Picture } from './events.ts';

const EXTENSIONS = { jpeg: 'jpg', png: 'png', gif: 'gif' } as const;

export function fileOf({ id, format }: Pick<Picture, 'id' | 'format'>): string {
  return `${id}.${EXTENSIONS[format]}`;
}

export const pathOf = (picture: Picture) => `/pictures/${fileOf(picture)}`;

/** The path may be anywhere in raw HTML or in a link, so every text is searched. */
export function holdersOf(catalog: Catalog, picture: Picture): Dependent[] {
  const path = pathOf(picture);
  const holds = (value: object) => JSON.stringify(value).includes(path);

  const holders = KINDS.flatMap((kind) =>
    allLive(catalog, kind)
      .filter(holds)
      .map(({ id, name }) => ({ kind: NOUNS[kind], id, name })),
  );
  const brand = { kind: 'settings', id: 'settings', name: 'Brand' };
  return holds(catalog.settings) ? [brand, ...holders] : holders;
}
