import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { listRemovals } from '../../app/profiles/provider-removals.ts';
import type { RemovalStatus } from '../../domain/export/removal.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import type { GraphqlContext } from '../common/context.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { ConnectionType } from '../connections/connection-types.ts';
import { ErasureType } from '../profiles/erasure-resolver.ts';
import { ExportType } from './export-types.ts';

const RemovalStatusEnum = enumType<RemovalStatus>('RemovalStatus', 'How far a removal has come.', {
  PENDING: 'Baton is still trying, and keeps the address until it is done.',
  REMOVED: 'The provider took the removal.',
  BY_HAND: 'Baton has done what it can. The note says what is left.',
});

@objectType('ProviderRemoval', 'One place that an erased person was sent to.')
class ProviderRemovalType {
  @field(() => ConnectionType, 'The account at the provider.')
  connection!: ConnectionType;

  @optionalField(() => ExportType, 'The export, if they were put on a list.')
  export?: ExportType;

  @field(() => RemovalStatusEnum, 'How far it has come.')
  status!: RemovalStatus;

  @optionalField(() => String, 'How it ended, or what is left to do.')
  note?: string;
}

@Resolver(() => ErasureType)
export class RemovalResolver {
  @FieldResolver(() => [ProviderRemovalType], {
    description: 'Where the person was sent. The erasure is complete once none is pending.',
  })
  providers(@Root() { id }: ErasureState, @Ctx() { app, caller }: GraphqlContext) {
    return listRemovals(app, caller, id).map((removal) => ({
      ...removal,
      connection: lookUp(app.catalog, 'connections', removal.connectionId),
      export: lookUp(app.catalog, 'exports', removal.exportId ?? null),
    }));
  }
}
