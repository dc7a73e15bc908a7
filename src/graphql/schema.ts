import 'reflect-metadata';
import type { GraphQLSchema } from 'graphql';
import { buildSchemaSync, type PubSub } from 'type-graphql';
import { RESOLVERS } from './resolvers.ts';

// type-graphql insists on one, but every subscription here has a feed of its own.
const UNUSED_PUB_SUB = {} as PubSub;

export const schema: GraphQLSchema = buildSchemaSync({
  resolvers: RESOLVERS,
  pubSub: UNUSED_PUB_SUB,
  validate: false,
});
