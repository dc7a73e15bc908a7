// A manifest declares one object as it should be. Its body is the input that would create the object.
import type { Catalog, Entities, Kind } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import type { Entity } from '../catalog/entity.ts';
import type { Patch } from '../catalog/input.ts';
import { allLive } from '../catalog/lookup.ts';
import { badInput, conflict, type Refusal } from '../common/refusal.ts';
import type { StoredSettings } from '../connection/connection.ts';

export const SETTINGS_PATH = 'settings';

export interface Manifest<Body = object> {
  readonly folder: string;
  /** Empty for the settings, of which there is one. */
  readonly slug: string;
  readonly body: Body;
  /** A connection's settings, checked and sealed. */
  readonly stored?: StoredSettings;
  /** A feed's or a source's address, if it is new. */
  readonly address?: { readonly url: string; seal(text: string): string };
}

/** How one folder of manifests maps to the catalog. */
export interface ManifestKind<Body = object, E = Entity> {
  readonly kind: Kind;
  objectsIn(catalog: Catalog): readonly E[];
  holds(object: E): boolean;
  /** It may name other objects by their ids. */
  describe(object: E, catalog: Catalog): Body;
  /** The fields that only a new object can be given. */
  readonly fixed?: readonly (keyof Body & string)[];
  create(manifest: Manifest<Body>): Command;
  /** `patch` has the fields that differ, with `null` for one that the manifest leaves out. */
  update(object: E, patch: Patch<Body>, manifest: Manifest<Body>): Command;
  remove(id: string): Command;
}

type Definition<K extends Kind, Body> = Omit<
  ManifestKind<Body, Entities[K]>,
  'kind' | 'holds' | 'objectsIn'
> & {
  /** Which of the kind's objects belong in the folder, if not all. */
  holds?(object: Entities[K]): boolean;
  /** Such an object is history: no pull gives it a file, and no apply changes or deletes it. */
  isOver?(object: Entities[K]): boolean;
};

export function manifestKind<K extends Kind, Body>(
  kind: K,
  { holds = () => true, isOver = () => false, ...definition }: Definition<K, Body>,
): ManifestKind {
  const objectsIn = (catalog: Catalog) =>
    allLive(catalog, kind).filter((each) => holds(each) && !isOver(each));
  const update: typeof definition.update = (object, patch, manifest) => (context) => {
    const events = definition.update(object, patch, manifest)(context);
    if (events.length === 0 || !isOver(object)) return events;
    throw conflict(
      'It is over, and cannot change. Delete its file, or rename it to make a new one.',
    );
  };
  // A body reaches its kind only after a check against that folder's input type.
  return { kind, holds, objectsIn, ...definition, update } as unknown as ManifestKind;
}

export function pathOf({ folder, slug }: Pick<Manifest, 'folder' | 'slug'>): string {
  return folder === SETTINGS_PATH ? folder : `${folder}/${slug}`;
}

/** The input of a create command. */
export function named<Body>({ slug, body }: Manifest<Body>): Body & { readonly slug: string } {
  return { ...body, slug };
}

export function pick<T, Key extends keyof T>(object: T, ...keys: Key[]): Pick<T, Key> {
  return Object.fromEntries(keys.map((key) => [key, object[key]])) as Pick<T, Key>;
}

export function cannotChange(field: string): Refusal {
  return badInput(field, 'This cannot change. Give the file another name to make a new object.');
}
