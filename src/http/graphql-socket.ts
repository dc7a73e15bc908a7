import type { WebSocket, WebsocketHandler } from '@fastify/websocket';
import type { FastifyRequest } from 'fastify';
import {
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  locatedError,
  parse,
  subscribe,
  validate,
} from 'graphql';
import type { SubscribePayload } from 'graphql-ws';
import { makeHandler } from 'graphql-ws/use/@fastify/websocket';
import type { Caller } from '../app/access/permissions.ts';
import { isStillSignedIn } from '../app/access/sessions.ts';
import type { App } from '../app/app.ts';
import { limitExceeded, Refusal } from '../domain/common/refusal.ts';
import type { GraphqlContext } from '../graphql/common/context.ts';
import { formatError } from '../graphql/errors.ts';
import type { QueryGuard } from '../graphql/query-guard.ts';
import { schema } from '../graphql/schema.ts';
import { Allowance } from './guards/allowance.ts';

const TRY_AGAIN_LATER = 1013;
const FORBIDDEN = 4403;

function closeWithSession(app: App, socket: WebSocket, caller: Caller): void {
  if (!caller.session || app.models.runner.behind.has('team')) return;
  const stop = app.models.team.changes.add(() => {
    if (!isStillSignedIn(app, caller)) socket.close(FORBIDDEN, 'The session has ended.');
  });
  socket.once('close', stop);
}

/** A feed that ends with an error gives it as its last result, so the socket stays open. */
function endingInErrors(results: AsyncGenerator<ExecutionResult>): AsyncIterable<ExecutionResult> {
  const iterator: AsyncIterator<ExecutionResult> = {
    next: () =>
      results.next().catch((originalError) => {
        const error = new GraphQLError(originalError.message, { originalError, path: [] });
        return { done: false, value: { errors: [error] } };
      }),
    return: () => results.return(undefined),
  };
  return { [Symbol.asyncIterator]: () => iterator };
}

async function subscribeSafely(args: ExecutionArgs) {
  const result = await subscribe(args);
  return Symbol.asyncIterator in result ? endingInErrors(result) : result;
}

export function graphqlSocket(
  app: App,
  guard: QueryGuard,
  contextFor: (request: FastifyRequest, authorization: unknown) => GraphqlContext,
): WebsocketHandler {
  const { limits, clock, logger } = app;
  const format = (error: GraphQLError) => formatError(error.toJSON(), error, logger);

  function argumentsOf({ query, variables, operationName }: SubscribePayload, open: number) {
    if (open > limits.socketOperations) {
      const message = `A socket has at most ${limits.socketOperations} operations open.`;
      throw limitExceeded('socketOperations', message);
    }
    guard.check(query, variables);

    const document = parse(query);
    const errors = validate(schema, document);
    return errors.length > 0
      ? errors
      : { schema, document, operationName, variableValues: variables };
  }

  const serve = makeHandler<Record<string, unknown>, { context: GraphqlContext }>({
    // Otherwise a closing socket would be told a bug's message.
    isProd: true,
    subscribe: subscribeSafely,

    onConnect({ connectionParams, extra }) {
      const authorization = connectionParams?.authorization ?? connectionParams?.Authorization;
      try {
        extra.context = contextFor(extra.request, authorization);
        closeWithSession(app, extra.socket, extra.context.caller);
        return true;
      } catch (error) {
        if (error instanceof Refusal) return false;
        throw error;
      }
    },

    // What is thrown here would close the socket, with all its other operations.
    onSubscribe({ subscriptions }, _id, payload) {
      try {
        return argumentsOf(payload, Object.keys(subscriptions).length);
      } catch (error) {
        return [locatedError(error, undefined)];
      }
    },

    context: ({ extra }) => extra.context,
    onNext: (_socket, _id, _payload, _args, { data, errors }) => ({
      data,
      errors: errors?.map(format),
    }),
    onError: (_socket, _id, _payload, errors) => errors.map(format),
  });

  return function (socket, request) {
    const allowance = new Allowance(limits.socketMessagesPerMinute, clock);
    socket.on('message', () => {
      if (allowance.spend()) return;
      socket.removeAllListeners('message');
      socket.close(TRY_AGAIN_LATER, 'Too many messages.');
    });
    serve.call(this, socket, request);

    // The socket closes itself over a bad frame. The libraries would print that as a bug.
    socket.removeAllListeners('error');
    socket.on('error', (err) => logger.debug({ err }, 'A socket broke.'));
  };
}
