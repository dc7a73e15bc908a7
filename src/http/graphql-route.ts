import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { App } from '../app/app.ts';
import type { GraphqlContext } from '../graphql/common/context.ts';
import { formatError } from '../graphql/errors.ts';
import { schema } from '../graphql/schema.ts';
import { callerOf } from './credentials.ts';
import { failWith } from './errors.ts';
import { graphqlSocket } from './graphql-socket.ts';

/** Clients and proxies look at the status to know when to try again. */
const RETRY_STATUSES: ApolloServerPlugin<GraphqlContext> = {
  requestDidStart: async () => ({
    async willSendResponse({ response: { body, http } }) {
      const errors = (body.kind === 'single' && body.singleResult.errors) || [];

      for (const { extensions } of errors) {
        if (extensions?.code === 'UNAVAILABLE') http.status = 503;
        if (extensions?.code !== 'OVERLOADED') continue;
        http.status = 429;
        http.headers.set('retry-after', String(extensions.retryAfterSeconds));
      }
    },
  }),
};

export async function graphqlRoute(server: FastifyInstance, { app }: { app: App }): Promise<void> {
  function contextFor(request: FastifyRequest, authorization?: unknown): GraphqlContext {
    const caller = callerOf(app, request, authorization);
    app.authorize(caller, 'useGraphql');
    return { app, caller };
  }

  const apollo = new ApolloServer<GraphqlContext>({
    schema,
    logger: app.logger,
    introspection: true,
    persistedQueries: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError: (formatted, error) => formatError(formatted, error, app.logger),
    plugins: [
      RETRY_STATUSES,
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();
  server.addHook('onClose', () => apollo.stop());

  server.setErrorHandler((error, _request, reply) => {
    const { message, facts } = failWith(reply, error, app.limits);
    return { errors: [{ message, extensions: facts }] };
  });

  // The key is checked before the body is read. A socket sends its key in its first message.
  const contexts = new WeakMap<FastifyRequest, GraphqlContext>();
  server.addHook('onRequest', async (request) => {
    if (!request.ws) contexts.set(request, contextFor(request));
  });

  const handler = fastifyApolloHandler(apollo, {
    context: async (request) => contexts.get(request) as GraphqlContext,
  });
  server.post('/graphql', handler);
  server.route({
    method: 'GET',
    url: '/graphql',
    handler,
    wsHandler: graphqlSocket(contextFor, app.logger),
  });
}
