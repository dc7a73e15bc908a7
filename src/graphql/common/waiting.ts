import { defaultFieldResolver, type GraphQLField, type GraphQLFieldResolver } from 'graphql';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { GraphqlContext } from './context.ts';

type Resolver = GraphQLFieldResolver<unknown, GraphqlContext>;

function waiting(resolve: Resolver): Resolver {
  return (root, args, context, info) =>
    context.app.models.runner.behind.size === 0
      ? resolve(root, args, context, info)
      : whenCurrent(() => resolve(root, args, context, info));
}

/** A field that only reads waits for a read model that is catching up, and is then read again. */
export function waitForReadModels(field: GraphQLField<unknown, GraphqlContext>): void {
  field.resolve = waiting(field.resolve ?? defaultFieldResolver);
  field.subscribe &&= waiting(field.subscribe);
}
