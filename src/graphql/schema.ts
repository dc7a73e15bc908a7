import { nameActors } from './common/actors.ts';
import 'reflect-metadata';
import { assertObjectType, type GraphQLSchema, isIntrospectionType, isObjectType } from 'graphql';
import { buildSchemaSync, type PubSub } from 'type-graphql';
import { giveOwnCaller } from './common/mutation-caller.ts';
import { waitForReadModels } from './common/waiting.ts';
import { RESOLVERS } from './resolvers.ts';

// type-graphql insists on one, but every subscription here has a feed of its own.
const UNUSED_PUB_SUB = {} as PubSub;

export const schema: GraphQLSchema = buildSchemaSync({
  resolvers: RESOLVERS,
  pubSub: UNUSED_PUB_SUB,
  validate: false,
});

for (const type of Object.values(schema.getTypeMap())) {
  if (!isObjectType(type) || isIntrospectionType(type)) continue;
  const adapt = type === schema.getMutationType() ? giveOwnCaller : waitForReadModels;
  Object.values(type.getFields()).forEach(adapt);
  Object.values(type.getFields()).forEach(nameActors);
}

// type-graphql has no way to describe the root types.
const ROOTS = {
  Query:
    'Reads. Each needs the role VIEWER or higher, unless it says otherwise. What is about single people also needs the right to see personal data.',
  Mutation: 'Changes. Each answers once it is on disk and visible to queries.',
  Subscription: 'Live updates, over graphql-ws.',
};
for (const [name, description] of Object.entries(ROOTS)) {
  assertObjectType(schema.getType(name)).description = description;
}
