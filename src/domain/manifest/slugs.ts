// Ids differ from server to server, so manifests name objects by slug.
import { type Catalog, KINDS } from '../catalog/catalog.ts';
import { isLive } from '../catalog/entity.ts';

/** A deleted object keeps its id, since another may have taken its slug. */
export function slugsIn(catalog: Catalog): (id: string) => string {
  return (id) => {
    const object = KINDS.map((kind) => catalog[kind].get(id)).find(Boolean);
    return object && isLive(object) ? object.slug : id;
  };
}

/** Replaces every text that is an object's id. Ids are random, so no other text equals one. */
export function withSlugs(catalog: Catalog, body: object): object {
  const slugOf = slugsIn(catalog);
  return JSON.parse(JSON.stringify(body), (_key, value) =>
    typeof value === 'string' ? slugOf(value) : value,
  );
}
