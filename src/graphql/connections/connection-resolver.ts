import { Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import * as connections from '../../app/connections/connections.ts';
import { callbackUrlOf } from '../../app/feedback/callback.ts';
import { dependentsOf } from '../../domain/catalog/references.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import { DependentType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { lookUp, type Viewed } from '../common/entity.ts';
import { VehicleType } from '../experiences/vehicle-types.ts';
import {
  ConnectionTestType,
  ConnectionType,
  CreateConnectionInput,
  UpdateConnectionInput,
} from './connection-types.ts';

@Resolver(() => ConnectionType)
export class ConnectionResolver {
  @Query(() => [ConnectionType], { description: 'The connections, oldest first.' })
  connections(
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('provider', () => String, 'Only those to this provider.') provider?: string | null,
  ) {
    return connections.listConnections(app, caller, provider);
  }

  @Query(() => ConnectionType, { nullable: true, description: 'One connection.' })
  connection(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return connections.findConnection(app, caller, id);
  }

  @Mutation(() => ConnectionType, { description: 'Saves a connection, untested. Needs ADMIN.' })
  createConnection(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => CreateConnectionInput, 'The new connection.') input: CreateConnectionInput,
  ) {
    return connections.createConnection(app, caller, input);
  }

  @Mutation(() => ConnectionType, { description: 'Changes a connection. Needs ADMIN.' })
  updateConnection(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateConnectionInput, 'The changes.') input: UpdateConnectionInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return connections.updateConnection(app, caller, id, input, expectedVersion);
  }

  @Mutation(() => ConnectionType, {
    description: 'Deletes a connection that no experience or export uses. Needs ADMIN.',
  })
  deleteConnection(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return connections.deleteConnection(app, caller, id);
  }

  @Mutation(() => ConnectionTestType, {
    description: 'Calls the provider with the saved settings. It reaches no person.',
  })
  testConnection(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return connections.testConnection(app, caller, id);
  }

  @FieldResolver(() => [DependentType], {
    description: 'What uses it now, and keeps it from being deleted.',
  })
  dependents(@Root() { id }: Connection, @Ctx() { app, caller }: GraphqlContext) {
    return dependentsOf(app.read(caller), id);
  }

  @FieldResolver(() => String, { description: "The provider's slug." })
  provider(@Root() { providerId }: Connection) {
    return providerId;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'Where a provider that calls back should post its events.',
  })
  callbackUrl(@Root() connection: Connection, @Ctx() { app }: GraphqlContext) {
    return callbackUrlOf(app, connection);
  }
}

@Resolver(() => VehicleType)
export class VehicleConnectionResolver {
  @FieldResolver(() => ConnectionType, { nullable: true, description: 'Its connection.' })
  connection(@Root() { catalog, connectionId }: Viewed<Vehicle>) {
    return lookUp(catalog, 'connections', connectionId);
  }
}
