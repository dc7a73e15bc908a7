import { ID, Int } from 'type-graphql';
import { type Viewed, viewed } from '../../app/configuration/changes.ts';
import { mapPage, type Page, type PageRequest, pageOf } from '../../app/paging.ts';
import type { Catalog, Collections, Entities, Kind } from '../../domain/catalog/catalog.ts';
import type { Entity } from '../../domain/catalog/entity.ts';
import { findAny } from '../../domain/catalog/lookup.ts';
import type { Limits } from '../../domain/common/limits.ts';
import type { Instant } from '../../domain/common/time.ts';
import { field, inputType, objectType, optionalField } from './decorators.ts';
import { DateTime } from './scalars.ts';

export { changed, created, type Viewed, viewed } from '../../app/configuration/changes.ts';

export function allViewed<T extends object>(catalog: Catalog, objects: readonly T[]): Viewed<T>[] {
  return objects.map((object) => viewed(catalog, object));
}

/** Finds a deleted object too. */
export function lookUp<K extends Kind>(catalog: Catalog, kind: K, idOrSlug: string | null) {
  const entity = idOrSlug === null ? undefined : findAny(catalog, kind, idOrSlug);
  return entity && viewed(catalog, entity);
}

export function pageOfKind<K extends Kind>(
  catalog: Catalog,
  kind: K,
  request: PageRequest & { readonly newestFirst?: boolean },
  limits: Limits,
  keep: (entity: Entities[K]) => boolean,
): Page<Viewed<Entities[K]>> {
  const collections: Collections = catalog;
  const all = [...collections[kind].values()];
  const page = pageOf(request.newestFirst ? all.reverse() : all, request, limits, keep);
  return mapPage(page, (entity) => viewed(catalog, entity));
}

@objectType('Entity', 'What every configuration object has.')
export abstract class EntityType implements Entity {
  @field(() => ID, 'Never changes.')
  id!: string;

  @field(() => String, 'A readable name that is taken wherever the id is.')
  slug!: string;

  @field(() => String, 'The name that people see.')
  name!: string;

  @field(() => Int, 'How many events have changed it. Pass it as `expectedVersion`.')
  version!: number;

  @field(() => DateTime, 'When it was made.')
  createdAt!: Instant;

  @field(() => String, 'The name of the user or the key that made it.')
  createdBy!: string;

  @field(() => DateTime, 'When it last changed.')
  updatedAt!: Instant;

  @field(() => String, 'The name of the user or the key that last changed it.')
  updatedBy!: string;

  @optionalField(() => DateTime, 'When it was deleted, if it is.')
  deletedAt!: Instant | null;
}

@objectType('DescribedEntity', 'A configuration object with a description.')
export abstract class DescribedEntityType extends EntityType {
  @optionalField(() => String, 'What it is for.')
  description!: string | null;
}

@inputType('SlugAndDescription', 'What every create and update may set.')
abstract class SlugAndDescription {
  @optionalField(() => String, 'Made from the name if there is none.')
  slug?: string | null;

  @optionalField(() => String, 'What it is for.')
  description?: string | null;
}

@inputType('NewNaming', 'The naming of a new object.')
export abstract class NewNaming extends SlugAndDescription {
  @field(() => String, 'The name that people see.')
  name!: string;
}

@inputType('NamingPatch', 'A change of naming.')
export abstract class NamingPatch extends SlugAndDescription {
  @optionalField(() => String, 'The name that people see. Changing it keeps the slug.')
  name?: string | null;
}
