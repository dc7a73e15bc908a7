// A message's detail as plain Liquid, in which a mail's blocks have become MJML.
import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import type { JsonObject } from '../common/json.ts';
import { wordsOf } from '../content/pieces.ts';
import { effectiveDetail, type Vehicle } from '../experience/vehicle.ts';
import { arrangementOf } from './arrangement.ts';
import { blocksOf } from './body.ts';
import type { Brand } from './brand.ts';
import { documentOf } from './document.ts';
import type { Look } from './markup.ts';
import { paletteOf } from './palette.ts';

export type Surroundings = Pick<Catalog, 'connections' | 'mailParts' | 'settings'>;

const detailOf = memoized(effectiveDetail);

/** Where the account has set no name, the mail goes by its sender's. */
export function brandFor({ settings, connections }: Surroundings, vehicle: Vehicle): Brand {
  const { fromName, siteUrl } = detailOf(vehicle);
  const senders = [fromName, connections.get(vehicle.connectionId ?? '')?.settings.fromName];
  const sender = senders
    .map((name) => (typeof name === 'string' ? wordsOf(name) : undefined))
    .find(Boolean);

  const { brand } = settings;
  const name = brand.name ?? sender ?? null;
  return { ...brand, name, url: typeof siteUrl === 'string' ? siteUrl : brand.url };
}

export function lookOf(catalog: Surroundings, vehicle: Vehicle, isEditing = false): Look {
  const brand = brandFor(catalog, vehicle);
  return { brand, palette: paletteOf(brand), isEditing };
}

function lowered(catalog: Surroundings, vehicle: Vehicle, isEditing: boolean): JsonObject {
  const { blocks: _, layout: __, ...rest } = detailOf(vehicle);
  const look = lookOf(catalog, vehicle, isEditing);
  const subject = typeof rest.subject === 'string' ? rest.subject : '';
  return { ...rest, mjml: documentOf(arrangementOf(catalog, vehicle), look, subject) };
}

const loweredWith = memoized((vehicle: Vehicle) =>
  memoized((mailParts: Catalog['mailParts']) =>
    memoized((settings: Catalog['settings']) =>
      memoized((connections: Catalog['connections']) =>
        lowered({ mailParts, settings, connections }, vehicle, false),
      ),
    ),
  ),
);

/** The same object until something that it rests on changes, so that what is made from it is kept. */
export function sourceDetail(catalog: Surroundings, vehicle: Vehicle): JsonObject {
  if (!blocksOf(vehicle)) return detailOf(vehicle);
  return loweredWith(vehicle)(catalog.mailParts)(catalog.settings)(catalog.connections);
}

/** With placeholders and samples where blocks would be empty. */
export function sourceForEditing(catalog: Surroundings, vehicle: Vehicle): JsonObject {
  return blocksOf(vehicle) ? lowered(catalog, vehicle, true) : detailOf(vehicle);
}
