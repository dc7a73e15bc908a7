import type { ApolloServerPlugin, GraphQLRequestContext, HTTPGraphQLHead } from '@apollo/server';
import { GraphQLError, type GraphQLFormattedError, Kind } from 'graphql';
import type { GraphqlContext } from '../graphql/common/context.ts';
import type { Metrics } from './metrics.ts';

type Operation = GraphQLRequestContext<GraphqlContext>['operation'];

/** Apollo would run it as a query, which fails like a bug. */
function refuseSubscription(operation: Operation): void {
  if (operation?.operation !== 'subscription') return;
  throw new GraphQLError('A subscription needs a WebSocket. Connect with graphql-ws.', {
    extensions: { code: 'BAD_REQUEST', http: { status: 400 } },
  });
}

/** Clients and proxies look at the status to know when to try again. */
function setRetryStatus(http: HTTPGraphQLHead, { extensions }: GraphQLFormattedError): void {
  if (extensions?.code === 'UNAVAILABLE') http.status = 503;
  if (extensions?.code !== 'OVERLOADED') return;
  http.status = 429;
  http.headers.set('retry-after', String(extensions.retryAfterSeconds));
}

/** There is an operation only once the query is valid, so the name is the schema's. */
function firstFieldOf(operation: Operation): string {
  const first = operation?.selectionSet.selections[0];
  return first?.kind === Kind.FIELD ? first.name.value : 'unknown';
}

/** All that Baton adds to an operation. Apollo calls on each plugin at every step, so there is one. */
export function operationPlugin({ operations }: Metrics): ApolloServerPlugin<GraphqlContext> {
  return {
    async requestDidStart() {
      // A GraphQL error has the status 200, so the metrics of HTTP alone would hide it.
      const stopTimer = operations.startTimer();

      return {
        didResolveOperation: async ({ operation }) => refuseSubscription(operation),
        async willSendResponse({ operation, contextValue: { changed }, response: { body, http } }) {
          if (body.kind === 'single' && changed?.size) {
            body.singleResult.extensions = { changed: Object.fromEntries(changed) };
          }

          const errors = (body.kind === 'single' && body.singleResult.errors) || [];
          for (const error of errors) setRetryStatus(http, error);

          const code = String(errors[0]?.extensions?.code ?? 'OK');
          stopTimer({ field: firstFieldOf(operation), code });
        },
      };
    },
  };
}
