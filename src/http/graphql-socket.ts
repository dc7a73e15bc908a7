import type { FastifyRequest } from 'fastify';
import { type ExecutionArgs, type ExecutionResult, GraphQLError, subscribe } from 'graphql';
import { makeHandler } from 'graphql-ws/use/@fastify/websocket';
import type { Logger } from 'pino';
import { Refusal } from '../domain/common/refusal.ts';
import type { GraphqlContext } from '../graphql/common/context.ts';
import { formatError } from '../graphql/errors.ts';
import { schema } from '../graphql/schema.ts';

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
  contextFor: (request: FastifyRequest, authorization: unknown) => GraphqlContext,
  logger: Logger,
) {
  const format = (error: GraphQLError) => formatError(error.toJSON(), error, logger);

  return makeHandler<Record<string, unknown>, { context: GraphqlContext }>({
    schema,
    subscribe: subscribeSafely,

    onConnect({ connectionParams, extra }) {
      const authorization = connectionParams?.authorization ?? connectionParams?.Authorization;
      try {
        extra.context = contextFor(extra.request, authorization);
        return true;
      } catch (error) {
        if (error instanceof Refusal) return false;
        throw error;
      }
    },

    context: ({ extra }) => extra.context,
    onNext: (_socket, _id, _payload, _args, { data, errors }) => ({
      data,
      errors: errors?.map(format),
    }),
    onError: (_socket, _id, _payload, errors) => errors.map(format),
  });
}
