// The process that Baton's routes are compared with: Fastify and Apollo, doing nothing.
import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginCacheControlDisabled } from '@apollo/server/plugin/disabled';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import Fastify from 'fastify';

const apollo = new ApolloServer({
  typeDefs: 'type Query { hello: String! }',
  resolvers: { Query: { hello: () => 'world' } },
  plugins: [ApolloServerPluginCacheControlDisabled()],
});
await apollo.start();

const server = Fastify()
  .post('/graphql', fastifyApolloHandler(apollo))
  .post('/bare', async () => ({ ok: true }));
process.send(await server.listen({ host: '127.0.0.1', port: 0 }));

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpuMs: (user + system) / 1e3 });
});
process.on('disconnect', () => process.exit());
