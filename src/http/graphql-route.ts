import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { App } from '../app/app.ts';
import { isJsonObject } from '../domain/common/json.ts';
import type { GraphqlContext } from '../graphql/common/context.ts';
import { formatError } from '../graphql/errors.ts';
import { QueryGuard } from '../graphql/query-guard.ts';
import { schema } from '../graphql/schema.ts';
import { callerOf, idempotencyKeyOf } from './credentials.ts';
import { failWith } from './errors.ts';
import { operationPlugin } from './graphql-plugin.ts';
import { graphqlSocket } from './graphql-socket.ts';
import { jsonBody } from './long-json.ts';
import { parseJson } from './lytics/bodies.ts';
import type { Metrics } from './metrics.ts';

/** Apollo is left to refuse a request of any other shape. */
function checkSize(guard: QueryGuard, { method, body, query: search }: FastifyRequest): void {
  const sent = (method === 'POST' ? body : search) ?? {};
  const { query, variables } = sent as Record<string, unknown>;
  if (typeof query !== 'string') return;

  const isInUrl = method !== 'POST' && typeof variables === 'string' && variables !== '';
  const values = isInUrl ? parseJson(variables, 'variables') : variables;
  guard.check(query, isJsonObject(values) ? values : undefined);
}

export async function graphqlRoute(
  server: FastifyInstance,
  { app, metrics }: { app: App; metrics: Metrics },
): Promise<void> {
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
    // Apollo hands the body on untouched, and Fastify also takes a stream.
    stringifyResult: (result) => jsonBody(result) as string,
    plugins: [
      operationPlugin(metrics),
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
    if (request.ws) return;
    const idempotencyKey = idempotencyKeyOf(request);
    contexts.set(request, { ...contextFor(request), idempotencyKey, changed: new Map() });
  });

  const guard = new QueryGuard(app.limits);
  server.addHook('preHandler', (request, _reply, done) => {
    if (!request.ws) checkSize(guard, request);
    done();
  });

  const handler = fastifyApolloHandler(apollo, {
    context: async (request) => contexts.get(request) as GraphqlContext,
  });
  server.post('/graphql', handler);
  server.route({
    method: 'GET',
    url: '/graphql',
    handler,
    wsHandler: graphqlSocket(app, guard, contextFor),
  });
}
