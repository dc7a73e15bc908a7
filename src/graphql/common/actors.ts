import { defaultFieldResolver, type GraphQLField, GraphQLString, getNullableType } from 'graphql';
import { nameOfActor } from '../../app/team/users.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { GraphqlContext } from './context.ts';

const NAMES_AN_ACTOR = /^(actor|sender)$|edBy$/;

/** The log has a user's id. A field such as `actor` or `createdBy` gives their name. */
export function nameActors(field: GraphQLField<unknown, GraphqlContext>): void {
  if (!NAMES_AN_ACTOR.test(field.name) || getNullableType(field.type) !== GraphQLString) return;
  const { resolve = defaultFieldResolver } = field;

  field.resolve = async (root, args, context, info) => {
    const actor = await resolve(root, args, context, info);
    return typeof actor === 'string' ? whenCurrent(() => nameOfActor(context.app, actor)) : actor;
  };
}
