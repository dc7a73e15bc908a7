import type { Catalog } from '../catalog/catalog.ts';
import { allLive, get } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import type { Connection } from './connection.ts';

export function connectionsTo(catalog: Catalog, providerId: string): Connection[] {
  return allLive(catalog, 'connections').filter((each) => each.providerId === providerId);
}

/** The connection that was named, or else the provider's only one. */
export function chosenConnectionId(
  catalog: Catalog,
  providerId: string,
  idOrSlug: string | null | undefined,
): string | null {
  if (idOrSlug == null) {
    const [only, another] = connectionsTo(catalog, providerId);
    return only && !another ? only.id : null;
  }

  const connection = get(catalog, 'connections', idOrSlug, 'connection');
  if (connection.providerId === providerId) return connection.id;
  throw badInput(
    'connection',
    `"${connection.name}" connects to ${connection.providerId}, not to ${providerId}.`,
  );
}
