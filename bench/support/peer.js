// The process that Baton's routes are compared with: Fastify and Apollo, doing next to nothing.
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginCacheControlDisabled } from '@apollo/server/plugin/disabled';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import Fastify from 'fastify';
import { Database } from '../../dist/sqlite/driver.js';

/** One durable insert for each call. The calls of one turn of the event loop share a commit. */
function recorderIn(folder) {
  const db = new Database(path.join(folder, 'peer.sqlite'));
  db.exec(`
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    CREATE TABLE records (position INTEGER PRIMARY KEY, json TEXT)`);
  const insert = db.prepare('INSERT INTO records (json) VALUES (?)');
  const insertAll = db.transaction((rows) => rows.map((json) => insert.run(json)));

  let rows = [];
  let commit;
  return async (_root, input) => {
    const index = rows.push(JSON.stringify({ ...input, at: Date.now() })) - 1;
    commit ??= nextTurn().then(() => {
      const taken = rows;
      [rows, commit] = [[], undefined];
      return insertAll(taken);
    });
    return String((await commit)[index].lastInsertRowid);
  };
}

const { PEER_FOLDER } = process.env;

const apollo = new ApolloServer({
  typeDefs: 'type Query { hello: String! } type Mutation { record(who: String!): ID! }',
  resolvers: {
    Query: { hello: () => 'world' },
    Mutation: PEER_FOLDER ? { record: recorderIn(PEER_FOLDER) } : {},
  },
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
