import { ArgsType } from 'type-graphql';
import type { Catalog, Kind } from '../../domain/catalog/catalog.ts';
import { type Entity, isLive } from '../../domain/catalog/entity.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { field, optionalField } from './decorators.ts';
import { pageOfKind } from './entity.ts';
import { PageArgs } from './paging.ts';

@ArgsType()
export class NamedListArgs extends PageArgs {
  @field(() => Boolean, 'List the deleted ones too.', false)
  includeDeleted!: boolean;

  @field(() => Boolean, 'List from the latest backwards.', false)
  newestFirst!: boolean;

  @optionalField(() => String, 'Only those whose name holds this, in any case.')
  search?: string | null;
}

export function pageByName<K extends Kind>(
  catalog: Catalog,
  kind: K,
  args: NamedListArgs,
  limits: Limits,
) {
  const sought = args.search?.toLowerCase() ?? '';
  const keep = (entity: Entity) =>
    (args.includeDeleted || isLive(entity)) && entity.name.toLowerCase().includes(sought);
  return pageOfKind(catalog, kind, args, limits, keep);
}
