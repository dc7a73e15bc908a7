import type { Catalog, Entities, Kind } from '../../domain/catalog/catalog.ts';
import type { Command } from '../../domain/catalog/context.ts';
import { findAny, getAny } from '../../domain/catalog/lookup.ts';
import type { Caller } from '../access/permissions.ts';
import type { Uses } from '../services.ts';

interface Asker {
  readonly app: Uses<'change' | 'create'>;
  readonly caller: Caller;
}

/** An object with the catalog it came from, so that what nests in it is read at the same time. */
export type Viewed<T> = T & { readonly catalog: Catalog };

export function viewed<T extends object>(catalog: Catalog, object: T): Viewed<T> {
  return { ...object, catalog };
}

/** Runs a create command, and answers with what it made. */
export async function created<K extends Kind>(
  { app, caller }: Asker,
  kind: K,
  command: Command,
): Promise<Viewed<Entities[K]>> {
  const { catalog, id } = await app.create(caller, command);
  return viewed(catalog, getAny(catalog, kind, id));
}

/** Runs a command, and answers with the object as it then is, even if it lost its slug. */
export async function changed<K extends Kind>(
  { app, caller }: Asker,
  kind: K,
  idOrSlug: string,
  command: Command,
): Promise<Viewed<Entities[K]>> {
  let id = idOrSlug;
  const { catalog } = await app.change(caller, (context) => {
    id = findAny(context.catalog, kind, idOrSlug)?.id ?? idOrSlug;
    return command(context);
  });
  return viewed(catalog, getAny(catalog, kind, id));
}
